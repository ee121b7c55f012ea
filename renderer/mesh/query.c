/* Evaluating terms and filters. */
#include "mesh/query.h"

#include <stdlib.h>

static double component_value(const term *self, size_t row, size_t component) {
    if (self->decoded && self->source->info.normalized) {
        return (float)column_decoded(self->source, row, component);
    }
    return column_value(self->source, row, component);
}

static double cell_sum(const term *self, size_t row, bool squares) {
    double sum = 0;
    for (size_t i = 0, count = column_length(self->source, row); i < count; i++) {
        double value = self->decoded ? column_decoded(self->source, row, i)
                                     : column_value(self->source, row, i);
        sum += squares ? value * value : value;
    }
    return sum;
}

static double signed_value(const term *self, size_t row, size_t index) {
    switch (self->kind) {
    case TERM_NUMBER:
        return self->number;
    case TERM_ROW:
        return (double)row;
    case TERM_COMPONENT:
        return self->component < column_length(self->source, row)
                   ? component_value(self, row, self->component)
                   : NAN;
    case TERM_CELL:
        return component_value(self, row, index);
    case TERM_LENGTH:
        return sqrt(cell_sum(self, row, true));
    case TERM_SUM:
        return cell_sum(self, row, false);
    case TERM_COUNT:
        return (double)column_length(self->source, row);
    }
    return NAN;
}

double term_value(const term *self, size_t row, size_t index) {
    double value = signed_value(self, row, index);
    return self->absolute ? fabs(value) : value;
}

/* NaN equals NaN here, so that "x == nan" finds it. */
static unsigned outcome(double a, double b) {
    if (a < b) {
        return IS_LESS;
    }
    if (a > b) {
        return IS_GREATER;
    }
    return !isnan(a) == !isnan(b) ? IS_EQUAL : IS_UNORDERED;
}

/* A whole cell passes when any of its values does; two cells are compared value by value. */
static bool comparison_holds(const clause *self, size_t row) {
    size_t left = term_values_in_row(&self->left, row);
    size_t right = term_values_in_row(&self->right, row);
    size_t count = self->left.kind != TERM_CELL    ? right
                   : self->right.kind != TERM_CELL ? left
                                                   : size_min(left, right);
    for (size_t i = 0; i < count; i++) {
        if (outcome(term_value(&self->left, row, i), term_value(&self->right, row, i)) &
            self->wanted) {
            return true;
        }
    }
    return false;
}

static bool clause_holds(const condition *whole, size_t index, size_t row) {
    const clause *self = &whole->clauses[index];
    switch (self->kind) {
    case CLAUSE_COMPARE:
        return comparison_holds(self, row);
    case CLAUSE_FLAG:
        return (ms_table_row_flags(whole->table, row) & self->wanted) != 0;
    case CLAUSE_NOT:
        return !clause_holds(whole, self->first, row);
    case CLAUSE_AND:
        return clause_holds(whole, self->first, row) && clause_holds(whole, self->second, row);
    case CLAUSE_OR:
        return clause_holds(whole, self->first, row) || clause_holds(whole, self->second, row);
    }
    return false;
}

bool condition_holds(const condition *self, size_t row) {
    return self->count == 0 || clause_holds(self, self->count - 1, row);
}

void ms_rows_free(ms_rows *rows) {
    if (rows) {
        free(rows->items);
        *rows = (ms_rows){0};
    }
}

static bool parse_query(const ms_table *table, const ms_query_desc *desc, condition *filter,
                        term *key, ms_error *error) {
    if (!condition_parse(table, desc->filter, desc->decoded, filter, error)) {
        return false;
    }
    if (query_is_blank(desc->sort)) {
        return true;
    }
    if (!term_parse(table, desc->sort, desc->decoded, key, error)) {
        return false;
    }
    if (key->kind == TERM_NUMBER) {
        return fail(error, MS_ERROR_ARGUMENT, "sort by a column, not by a number");
    }
    if (key->kind == TERM_CELL) {
        const char *name = key->source->info.name;
        return fail(error, MS_ERROR_ARGUMENT,
                    "%s has several values in a row; sort by one, such as %s[0], or by length(%s)",
                    name, name, name);
    }
    return true;
}

bool ms_table_query_check(const ms_table *table, const ms_query_desc *desc, ms_error *error) {
    condition filter;
    term key;
    return !desc || parse_query(table, desc, &filter, &key, error);
}

static bool collect_rows(const condition *filter, const ms_progress *progress, ms_rows *rows,
                         ms_error *error) {
    size_t total = filter->table->info.rows;
    size_t capacity = 0;
    for (size_t row = 0; row < total; row++) {
        if (!query_progress(progress, "filtering", row, total, error)) {
            return false;
        }
        if (condition_holds(filter, row)) {
            size_t needed = filter->count == 0 ? total : rows->count + 1;
            if (!ARRAY_RESERVE(rows->items, capacity, needed)) {
                return fail_memory(error);
            }
            rows->items[rows->count++] = (uint32_t)row;
        }
    }
    return true;
}

bool ms_table_query(const ms_table *table, const ms_query_desc *desc, ms_rows *rows,
                    ms_error *error) {
    static const ms_query_desc defaults = {0};
    desc = desc ? desc : &defaults;
    *rows = (ms_rows){0};
    condition filter;
    term key;
    if (!parse_query(table, desc, &filter, &key, error)) {
        return false;
    }
    if (table->rows_skipped) {
        return fail(error, MS_ERROR_ARGUMENT, "the rows of this table were not loaded");
    }
    if (table->info.rows > UINT32_MAX) {
        return fail(error, MS_ERROR_LIMIT, "the table has too many rows to filter or sort");
    }
    bool ok = collect_rows(&filter, &desc->progress, rows, error) &&
              (query_is_blank(desc->sort) || rows_sort(rows, &key, desc, error));
    if (!ok) {
        ms_rows_free(rows);
    }
    return ok;
}
