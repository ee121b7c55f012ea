/* Finding equal rows in linear time: the heart of collapsing, welding and the duplicate checks. */
#ifndef MESHSCOPE_MESH_EQUAL_ROWS_H
#define MESHSCOPE_MESH_EQUAL_ROWS_H

#include "mesh/table.h"

typedef struct row_set {
    const column *columns; /* none is a list */
    size_t column_count, rows;
} row_set;

/* For each row, the lowest row with the same bits in every column, where -0 counts as 0. Free the
 * result. `progress` may be null. */
uint32_t *first_equal_rows(row_set set, const ms_progress *progress, ms_error *error);

/* A view on packed 32-bit numbers, `width` to a row. */
static inline column column_of_numbers(const void *numbers, size_t width) {
    return (column){.info = {.type = MS_U32, .components = (int)width},
                    .data = numbers,
                    .stride = width * sizeof(uint32_t)};
}

#endif
