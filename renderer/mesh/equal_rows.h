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

#endif
