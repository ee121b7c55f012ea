/* A table: rows of named, typed columns. The File, GPU and Shader stages are all tables. */
#ifndef MESHSCOPE_TABLE_H
#define MESHSCOPE_TABLE_H

#include <meshscope/base.h>

MS_BEGIN_C

/* Immutable and reference counted. It keeps the bytes that it views alive. */
typedef struct ms_table ms_table;

typedef struct ms_column_info {
    const char *name;
    ms_type type;
    int components; /* 0: a list, whose length varies by row */
    bool normalized;
    const char *mark; /* how it was generated or converted; null when it is as stored */
} ms_column_info;

typedef struct ms_table_info {
    const char *name;
    size_t rows;
    size_t columns;
    ms_place_kind places; /* how rows are located in their file */
    const char *mark;     /* null when it is as stored */
    const char *file;     /* that the places are in; null for the model's own */
} ms_table_info;

typedef enum ms_row_flag {
    MS_ROW_NON_FINITE = 1,
    MS_ROW_OUT_OF_RANGE = 2, /* holds an index to nothing */
    MS_ROW_CLIPPED = 4,      /* gl_Position is outside the clip volume */
    MS_ROW_EDITED = 8
} ms_row_flag;

/* Returns `table`, with one more reference for the caller. Any thread. */
ms_table *ms_table_retain(ms_table *table);
/* Gives up a reference. Any thread. */
void ms_table_release(ms_table *table);
/* Borrowed. Any thread. */
const ms_table_info *ms_table_describe(const ms_table *table);
/* Borrowed; null past the end. Any thread. */
const ms_column_info *ms_table_column(const ms_table *table, size_t column);
/* The column's number, or -1. Any thread. */
int ms_table_find_column(const ms_table *table, const char *name);
/* How many values the cell holds; 0 outside the table. Any thread. */
size_t ms_table_cell_length(const ms_table *table, size_t row, size_t column);
/* `decoded` gives a normalised integer as a shader gets it. NaN outside the table. Any thread. */
double ms_table_value(const ms_table *table, size_t row, size_t column, size_t component,
                      bool decoded);
/* Any thread. */
ms_place ms_table_row_place(const ms_table *table, size_t row);
/* A set of ms_row_flag. Any thread. */
unsigned ms_table_row_flags(const ms_table *table, size_t row);

MS_END_C

#endif
