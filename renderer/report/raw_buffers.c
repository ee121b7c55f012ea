/* Saving buffers as bare bytes, with the options that read them back. */
#include "mesh/primitives.h"
#include "report/streams.h"

#include <meshscope/report.h>

typedef struct buffer_saver {
    const mesh *mesh;
    const char *base;
    arena *scratch;
    writer *listing;
    ms_error *error;
} buffer_saver;

bool ms_model_save_buffer(const ms_model *model, size_t number, const char *path, ms_error *error) {
    if (number >= model->info.buffers) {
        return fail(error, MS_ERROR_ARGUMENT, "there is no buffer %zu: the model has %zu", number,
                    model->info.buffers);
    }
    return ms_file_replace(path, model->buffers[number].data, model->buffers[number].size, error);
}

/* Zeros stand for what lies between `present` and `size`. */
static bool save_bytes(const buffer_saver *self, const char *path, const uint8_t *bytes,
                       size_t present, size_t size) {
    if (!path) {
        return fail_memory(self->error);
    }
    ms_output *output = ms_output_open(path, self->error);
    if (!output) {
        return false;
    }
    FILE *file = ms_output_stream(output);
    bool written = present == 0 || fwrite(bytes, 1, present, file) == present;
    for (size_t at = present; written && at < size; at++) {
        written = fputc(0, file) != EOF;
    }
    if (!written) {
        fail_errno(self->error, path, "cannot write");
        ms_output_discard(output);
        return false;
    }
    if (!ms_output_commit(output, self->error)) {
        return false;
    }
    put_name(self->listing, path);
    put(self->listing, ": ");
    put_count(self->listing, size, "byte, ", "bytes, ");
    return true;
}

static bool save_stream(const buffer_saver *self, const ms_model *model, const stream_list *list,
                        size_t number) {
    const record_stream *stream = &list->streams[number];
    const char *path = list->count > 1
                           ? arena_format(self->scratch, "%s.vertices%zu.bin", self->base, number)
                           : arena_format(self->scratch, "%s.vertices.bin", self->base);
    size_t size = self->mesh->info.vertices * stream->stride;
    const uint8_t *bytes = size > 0 ? model->buffers[stream->buffer].data + stream->start : NULL;
    if (!save_bytes(self, path, bytes, size_min(size, stream->available), size)) {
        return false;
    }
    put(self->listing, "layout");
    for (size_t i = 0; i < stream->field_count; i++) {
        put_char(self->listing, ' ');
        put_field_layout(self->listing, &stream->fields[i]);
    }
    put_char(self->listing, '\n');
    return true;
}

static bool save_all(const buffer_saver *self, const ms_model *model, size_t mesh_number) {
    stream_list list;
    if (!streams_of_mesh(model, mesh_number, self->scratch, &list, self->error)) {
        return false;
    }
    for (size_t i = 0; i < list.count; i++) {
        if (!save_stream(self, model, &list, i)) {
            return false;
        }
    }
    index_view indices = mesh_indices(model, self->mesh);
    if (!indices.data) {
        return true;
    }
    size_t size = indices.count * type_size(indices.type);
    const char *path = arena_format(self->scratch, "%s.indices.bin", self->base);
    if (!save_bytes(self, path, indices.data, size, size)) {
        return false;
    }
    put_format(self->listing, "%s indices of %s\n", ms_type_name(indices.type),
               ms_topology_name(self->mesh->info.topology));
    return true;
}

bool ms_model_save_mesh_buffers(const ms_model *model, size_t mesh_number, const char *base,
                                FILE *listing, ms_error *error) {
    if (!report_has_mesh(model, mesh_number, error)) {
        return false;
    }
    writer out = {.file = listing};
    buffer_saver self = {&model->meshes[mesh_number], base, arena_create(), &out, error};
    bool saved = self.scratch ? save_all(&self, model, mesh_number) : fail_memory(error);
    arena_release(self.scratch);
    return writer_finish(&out, saved ? error : NULL) && saved;
}
