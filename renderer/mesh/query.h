/* Filters and terms once they are parsed. */
#ifndef MESHSCOPE_MESH_QUERY_H
#define MESHSCOPE_MESH_QUERY_H

#include "mesh/table.h"

#include <math.h>
#include <meshscope/query.h>

typedef enum term_kind {
    TERM_NUMBER,
    TERM_ROW,
    TERM_COMPONENT,
    TERM_CELL, /* each of a cell's values */
    TERM_LENGTH,
    TERM_SUM,
    TERM_COUNT
} term_kind;

typedef struct term {
    term_kind kind;
    const column *source;
    size_t component;
    double number;
    bool decoded, absolute;
} term;

/* A comparison is the set of outcomes that satisfy it. */
enum { IS_LESS = 1, IS_EQUAL = 2, IS_GREATER = 4, IS_UNORDERED = 8 };

typedef enum clause_kind {
    CLAUSE_COMPARE,
    CLAUSE_FLAG,
    CLAUSE_NOT,
    CLAUSE_AND,
    CLAUSE_OR
} clause_kind;

typedef struct clause {
    clause_kind kind;
    unsigned wanted; /* outcomes, or an ms_row_flag */
    term left, right;
    size_t first, second; /* the clauses that it negates or joins */
} clause;

enum { CONDITION_CLAUSES = 64 };

/* The last clause is the whole condition. With none, every row passes. */
typedef struct condition {
    const ms_table *table;
    clause clauses[CONDITION_CLAUSES];
    size_t count;
} condition;

bool query_is_blank(const char *text);
bool condition_parse(const ms_table *table, const char *text, bool decoded, condition *parsed,
                     ms_error *error);
bool term_parse(const ms_table *table, const char *text, bool decoded, term *parsed,
                ms_error *error);
/* The type that holds all of a term's values. */
ms_type term_type(const term *self);

bool condition_holds(const condition *self, size_t row);
/* NaN where a list has no such value. `index` counts only for TERM_CELL. */
double term_value(const term *self, size_t row, size_t index);

static inline size_t term_values_in_row(const term *self, size_t row) {
    return self->kind == TERM_CELL ? column_length(self->source, row) : 1;
}

/* Reports now and then as `row` counts up to `rows`; false when cancelled. */
static inline bool query_progress(const ms_progress *progress, const char *step, size_t row,
                                  size_t rows, ms_error *error) {
    return (row & 0x3ffff) != 0 ||
           progress_report(progress, step, (double)row / (double)rows, error);
}

bool rows_sort(ms_rows *rows, const term *key, const ms_query_desc *desc, ms_error *error);

#endif
