/* A mesh's vertex bytes as records, and the names and types that GL code needs for them. */
#ifndef MESHSCOPE_REPORT_STREAMS_H
#define MESHSCOPE_REPORT_STREAMS_H

#include "mesh/streams.h"
#include "report/writer.h"

/* An attribute, or padding seen as bytes. */
typedef struct record_field {
    column values;
    int number; /* among the attributes or columns; -1: padding */
    size_t offset;
} record_field;

/* See ms_vertex_span. */
typedef struct record_stream {
    record_field *fields;
    size_t field_count;
    size_t buffer, start, stride;
    size_t available; /* bytes from `start` to the end of the buffer */
} record_stream;

typedef struct stream_list {
    record_stream *streams;
    size_t count;
} stream_list;

/* Refuses a mesh number that the model does not have. */
bool report_has_mesh(const ms_model *model, size_t mesh_number, ms_error *error);
/* The results below belong to `owner`. */
bool streams_of_mesh(const ms_model *model, size_t mesh_number, arena *owner, stream_list *list,
                     ms_error *error);
/* One stream, as if the columns were interleaved with natural alignment. Lists take no room. */
bool streams_of_columns(const column *columns, size_t count, arena *owner, stream_list *list,
                        ms_error *error);

static inline size_t field_size(const record_field *field) {
    return cell_size(&field->values.info);
}

/* How many of the field's bytes exist in this row: the last one's padding may be cut off. */
static inline size_t field_bytes_present(const record_stream *stream, const record_field *field,
                                         size_t row) {
    size_t at = row * stream->stride + field->offset;
    return size_min(field_size(field), stream->available - size_min(at, stream->available));
}

/* As a raw layout spells it: "NORMAL:i8x3n" or "pad1". Returns the columns that it fills. */
size_t put_field_layout(writer *out, const record_field *field);

/* `text` as lower-case letters, digits and single underscores after `prefix`; null without memory.
 */
char *code_identifier(arena *owner, const char *prefix, const char *text);
/* A distinct identifier for each column, valid in C and GLSL; null without memory. */
const char **column_identifiers(arena *owner, const column *columns, size_t count);
/* Whether a shader should read it as integers. */
bool column_is_integer_input(const ms_column_info *info);
/* Each location takes up to four components. */
static inline size_t column_locations(const ms_column_info *info) {
    return ((size_t)info->components + 3) / 4;
}

#endif
