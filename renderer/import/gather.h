/* Making interleaved vertices from a file's columns, for data that GL cannot draw as stored. */
#ifndef MESHSCOPE_IMPORT_GATHER_H
#define MESHSCOPE_IMPORT_GATHER_H

#include "import/reader.h"

/* One attribute to make. */
typedef struct gathered {
    ms_column_info info;
    column parts[4];      /* one for each component */
    const uint32_t *rows; /* of `parts` for each vertex, NO_ROW giving zeros; null: the same row */
    double origin[4];     /* subtracted from each component */
} gathered;

/* Start from zero, and free `data`. */
typedef struct growing_buffer {
    uint8_t *data;
    size_t size, capacity;
} growing_buffer;

/* Appends the vertices to `into`, which is the model's buffer `buffer_number`, and describes each
 * attribute in `attributes`. */
bool gather_vertices(import_job *job, const gathered *sources, size_t source_count, size_t vertices,
                     growing_buffer *into, size_t buffer_number, ms_attribute_info *attributes);

/* One component of an array of rows that are `stride` bytes apart. */
static inline column gather_part(const char *name, ms_type type, const void *data, size_t stride) {
    return (column){
        .info = {.name = name, .type = type, .components = 1}, .data = data, .stride = stride};
}

/* A position as the file has it; a missing z is 0. */
static inline dvec3 gather_point(const gathered *position, size_t row) {
    const column *parts = position->parts;
    return (dvec3){column_value(&parts[0], row, 0), column_value(&parts[1], row, 0),
                   position->info.components > 2 ? column_value(&parts[2], row, 0) : 0};
}

/* Positions far from zero for their spread, such as survey coordinates, lose their shape as floats.
 * For those it sets a round `origin` near their middle, makes them floats and marks them. */
bool gather_choose_origin(gathered *position, size_t rows);
/* The same when their bounds are known. */
bool gather_set_origin(gathered *position, const ms_bounds *bounds);
/* Colours given as whole numbers up to 255 in a wider type become normalised bytes, marked so. */
bool gather_choose_byte_colors(gathered *color, size_t rows);

#endif
