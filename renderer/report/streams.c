#include "report/streams.h"

#include "base/limits.h"

#include <meshscope/report.h>

typedef struct span_sink {
    ms_vertex_span *spans;
    size_t capacity, count;
} span_sink;

static void add_span(span_sink *sink, ms_vertex_span stream, int attribute, size_t from,
                     size_t to) {
    if (to <= from) {
        return;
    }
    if (sink->count < sink->capacity) {
        stream.attribute = attribute;
        stream.offset = from;
        stream.size = to - from;
        sink->spans[sink->count] = stream;
    }
    sink->count++;
}

static size_t attribute_end(const ms_attribute_info *attribute) {
    return attribute->offset + cell_size(&attribute->column);
}

static bool comes_before(const ms_attribute_info *a, const ms_attribute_info *b) {
    return a->buffer != b->buffer ? a->buffer < b->buffer : a->offset < b->offset;
}

static void sort_by_place(const ms_attribute_info *attributes, size_t count, uint16_t *order) {
    for (size_t i = 0; i < count; i++) {
        size_t at = i;
        for (; at > 0 && comes_before(&attributes[i], &attributes[order[at - 1]]); at--) {
            order[at] = order[at - 1];
        }
        order[at] = (uint16_t)i;
    }
}

/* Adds the stream that begins with order[0], and returns how many attributes it took. */
static size_t add_stream(span_sink *sink, const ms_model *model, const mesh *self,
                         const uint16_t *order, size_t count, size_t number) {
    const ms_attribute_info *first = &self->attributes[order[0]];
    size_t leader = stream_leader(self, order[0]);
    size_t taken = 1;
    size_t end = attribute_end(first);
    for (; taken < count && stream_leader(self, order[taken]) == leader; taken++) {
        end = size_max(end, attribute_end(&self->attributes[order[taken]]));
    }
    /* Offsets do not say where a record begins, unless whole records fill the buffer's start. */
    bool padded_in_front = end <= first->stride && self->info.vertices * first->stride <=
                                                       model->buffers[first->buffer].size;
    ms_vertex_span stream = {.stream = number,
                             .buffer = first->buffer,
                             .start = padded_in_front ? 0 : first->offset,
                             .stride = stream_stride(first)};
    size_t covered = 0;
    for (size_t i = 0; i < taken; i++) {
        const ms_attribute_info *attribute = &self->attributes[order[i]];
        size_t from = attribute->offset - stream.start;
        size_t to = attribute_end(attribute) - stream.start;
        add_span(sink, stream, -1, covered, from);
        add_span(sink, stream, order[i], from, to);
        covered = size_max(covered, to);
    }
    add_span(sink, stream, -1, covered, stream.stride);
    return taken;
}

size_t ms_model_vertex_spans(const ms_model *model, size_t mesh_number, ms_vertex_span *spans,
                             size_t capacity) {
    if (mesh_number >= model->info.meshes) {
        return 0;
    }
    const mesh *self = &model->meshes[mesh_number];
    size_t count = size_min(self->info.attributes, LIMIT_ATTRIBUTES);
    uint16_t order[LIMIT_ATTRIBUTES];
    sort_by_place(self->attributes, count, order);
    span_sink sink = {.spans = spans, .capacity = capacity};
    for (size_t done = 0, number = 0; done < count; number++) {
        done += add_stream(&sink, model, self, order + done, count - done, number);
    }
    return sink.count;
}

bool report_has_mesh(const ms_model *model, size_t mesh_number, ms_error *error) {
    return mesh_number < model->info.meshes ||
           fail_at(error, MS_ERROR_ARGUMENT, model->info.input, place_none(),
                   "there is no mesh %zu: the model has %zu", mesh_number, model->info.meshes);
}

static column span_column(const ms_model *model, const mesh *self, const ms_vertex_span *span) {
    if (span->attribute >= 0) {
        return attribute_column(model, &self->attributes[span->attribute]);
    }
    return (column){.info = {.name = "pad", .type = MS_U8, .components = (int)span->size},
                    .data = model->buffers[span->buffer].data + span->start + span->offset,
                    .stride = span->stride};
}

bool streams_of_mesh(const ms_model *model, size_t mesh_number, arena *owner, stream_list *list,
                     ms_error *error) {
    size_t count = ms_model_vertex_spans(model, mesh_number, NULL, 0);
    ms_vertex_span *spans = ARENA_NEW(owner, ms_vertex_span, count);
    record_field *fields = ARENA_NEW(owner, record_field, count);
    *list = (stream_list){.streams = ARENA_NEW(owner, record_stream, count)};
    if (!spans || !fields || !list->streams) {
        return fail_memory(error);
    }
    ms_model_vertex_spans(model, mesh_number, spans, count);
    for (size_t i = 0; i < count; i++) {
        const ms_vertex_span *span = &spans[i];
        if (span->stream == list->count) {
            size_t size = model->buffers[span->buffer].size;
            list->streams[list->count++] =
                (record_stream){.fields = &fields[i],
                                .buffer = span->buffer,
                                .start = span->start,
                                .stride = span->stride,
                                .available = size - size_min(span->start, size)};
        }
        fields[i] = (record_field){span_column(model, &model->meshes[mesh_number], span),
                                   span->attribute, span->offset};
        list->streams[span->stream].field_count++;
    }
    return true;
}

bool streams_of_columns(const column *columns, size_t count, arena *owner, stream_list *list,
                        ms_error *error) {
    record_stream *stream = ARENA_NEW(owner, record_stream, 1);
    record_field *fields = ARENA_NEW(owner, record_field, count);
    if (!stream || !fields) {
        return fail_memory(error);
    }
    size_t end = 0;
    size_t alignment = 1;
    for (size_t i = 0; i < count; i++) {
        size_t own = columns[i].info.components > 0 ? type_size(columns[i].info.type) : 1;
        fields[i] = (record_field){columns[i], (int)i, size_align(end, own)};
        end = fields[i].offset + field_size(&fields[i]);
        alignment = size_max(alignment, own);
    }
    *stream = (record_stream){.fields = fields,
                              .field_count = count,
                              .stride = size_align(end, alignment),
                              .available = SIZE_MAX};
    *list = (stream_list){stream, 1};
    return true;
}

size_t put_field_layout(writer *out, const record_field *field) {
    if (field->number < 0) {
        put_format(out, "pad%zu", field_size(field));
        return strlen("pad") + digit_count(field_size(field));
    }
    char type[MS_NUMBER_SIZE];
    put_name(out, field->values.info.name);
    put_format(out, ":%s", ms_column_type_text(&field->values.info, type));
    return name_width(field->values.info.name) + 1 + strlen(type);
}
