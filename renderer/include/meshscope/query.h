/* Questions about a table: which rows, in what order, over what range, and linked to what.
 *
 * A term names a number in each row: `label`, `NORMAL.y`, `vertices[2]`, `length(NORMAL)`,
 * `count(vertex_indices)`, `"a name".x`, `$2.x` (the third column) or `row`. A condition compares
 * terms and numbers, or is `non-finite`, `clipped`, `out-of-range` or `edited`; `and`, `or`, `not`
 * and brackets join conditions. docs/buffers.md has the details. */
#ifndef MESHSCOPE_QUERY_H
#define MESHSCOPE_QUERY_H

#include <meshscope/model.h>

MS_BEGIN_C

/* Numbers of rows, vertices or primitives. A call that fills one leaves it empty on failure. */
typedef struct ms_rows {
    uint32_t *items;
    size_t count;
} ms_rows;

/* Frees the items and leaves the list empty. One thread. */
void ms_rows_free(ms_rows *rows);

typedef struct ms_query_desc {
    const char *filter; /* a condition; null or blank: every row */
    const char *sort;   /* a term; null or blank: the table's order */
    bool descending;    /* either way, equal rows keep their order and NaN comes last */
    bool decoded;       /* normalised integers count as a shader gets them */
    ms_progress progress;
} ms_query_desc;

/* The rows that pass the filter, sorted. A mistake in either text is MS_ERROR_ARGUMENT. The caller
 * frees `rows`. Any thread. */
bool ms_table_query(const ms_table *table, const ms_query_desc *desc, ms_rows *rows,
                    ms_error *error);
/* Finds such mistakes without reading a row. Any thread. */
bool ms_table_query_check(const ms_table *table, const ms_query_desc *desc, ms_error *error);
/* Writes a component's name as a term, such as "NORMAL.y", and returns `text`. Any thread. */
const char *ms_table_term(const ms_table *table, size_t column, size_t component, char *text,
                          size_t size);

typedef struct ms_range {
    double min, max; /* of the finite values; 0 when there is none */
    uint64_t finite, non_finite;
} ms_range;

/* Fills the ranges of a column's first `count` components, in one pass. Any thread. */
void ms_table_column_ranges(const ms_table *table, size_t column, bool decoded, ms_range *ranges,
                            size_t count);

enum { MS_HISTOGRAM_BINS = 64 };

typedef struct ms_histogram {
    ms_range range;
    double mean;
    ms_type type; /* to print its numbers as */
    size_t bins;  /* in use; integers get bins of a whole width */
    /* Bin i holds edges[i] <= value < edges[i + 1]; the last bin also holds its upper edge. */
    double edges[MS_HISTOGRAM_BINS + 1];
    uint64_t counts[MS_HISTOGRAM_BINS];
} ms_histogram;

/* Counts the values of `term` in the rows that pass `desc`'s filter. Any thread. */
bool ms_table_histogram(const ms_table *table, const char *term, const ms_query_desc *desc,
                        ms_histogram *histogram, ms_error *error);

/* In the calls below, lists given and returned ascend, and the caller frees those returned. */

/* Whether the rows of a File table are vertices of this mesh, primitives, or neither. Any thread.
 */
ms_subject ms_model_file_subject(const ms_model *model, size_t mesh, size_t table);
/* The rows of a File table that these vertices or primitives (as ms_model_file_subject says) came
 * from. Any thread. */
bool ms_model_rows_of_items(const ms_model *model, size_t mesh, size_t table, const uint32_t *items,
                            size_t count, ms_rows *rows, ms_error *error);
/* The inverse: the vertices or primitives made from these rows. Any thread. */
bool ms_model_items_of_rows(const ms_model *model, size_t mesh, size_t table, const uint32_t *rows,
                            size_t count, ms_rows *items, ms_error *error);
/* The first mesh that takes anything from this row of a File table, or -1. Any thread. */
int ms_model_mesh_of_row(const ms_model *model, size_t table, size_t row);
/* The corners of these primitives, without those out of range. Any thread. */
bool ms_model_vertices_of_primitives(const ms_model *model, size_t mesh, const uint32_t *primitives,
                                     size_t count, ms_rows *vertices, ms_error *error);
/* The primitives that use any of these vertices. Any thread. */
bool ms_model_primitives_of_vertices(const ms_model *model, size_t mesh, const uint32_t *vertices,
                                     size_t count, ms_rows *primitives, ms_error *error);
/* Where a primitive's corner stands in the index buffer. False for an unindexed mesh, and for
 * strips, fans and loops, whose corners share indices. Any thread. */
bool ms_model_corner_index(const ms_model *model, size_t mesh, size_t primitive, size_t corner,
                           size_t *index);

MS_END_C

#endif
