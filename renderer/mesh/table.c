#include "mesh/table.h"

#include <math.h>
#include <stdlib.h>

ms_table *table_in_arena(arena *owner, const char *name, size_t rows, size_t columns) {
    ms_table *table = ARENA_NEW(owner, ms_table, 1);
    if (!table) {
        return NULL;
    }
    table->info =
        (ms_table_info){.name = arena_text(owner, name), .rows = rows, .columns = columns};
    table->owner = owner;
    table->columns = ARENA_NEW(owner, column, columns);
    return table->info.name && table->columns ? table : NULL;
}

ms_table *table_create(arena *viewed, const char *name, size_t rows, size_t columns,
                       ms_error *error) {
    arena *owner = arena_create();
    ms_table *table =
        owner && arena_hold(owner, viewed) ? table_in_arena(owner, name, rows, columns) : NULL;
    if (!table) {
        arena_release(owner);
        fail_memory(error);
    }
    return table;
}

ms_table *ms_table_retain(ms_table *table) {
    if (table) {
        arena_retain(table->owner);
    }
    return table;
}

void ms_table_release(ms_table *table) {
    if (table) {
        arena_release(table->owner);
    }
}

const ms_table_info *ms_table_describe(const ms_table *table) {
    return &table->info;
}

const ms_column_info *ms_table_column(const ms_table *table, size_t column) {
    return column < table->info.columns ? &table->columns[column].info : NULL;
}

int ms_table_find_column(const ms_table *table, const char *name) {
    for (size_t i = 0; i < table->info.columns; i++) {
        if (strcmp(table->columns[i].info.name, name) == 0) {
            return (int)i;
        }
    }
    return -1;
}

static bool has_row(const ms_table *table, size_t row) {
    return row < table->info.rows && !table->rows_skipped;
}

size_t ms_table_cell_length(const ms_table *table, size_t row, size_t column) {
    return has_row(table, row) && column < table->info.columns
               ? column_length(&table->columns[column], row)
               : 0;
}

double ms_table_value(const ms_table *table, size_t row, size_t column, size_t component,
                      bool decoded) {
    if (component >= ms_table_cell_length(table, row, column)) {
        return NAN;
    }
    return decoded ? column_decoded(&table->columns[column], row, component)
                   : column_value(&table->columns[column], row, component);
}

ms_place ms_table_row_place(const ms_table *table, size_t row) {
    const row_places *places = &table->places;
    bool known = places->values || places->step > 0 || !table->rows_skipped;
    if (row >= table->info.rows || table->info.places == MS_PLACE_NONE || !known) {
        return place_none();
    }
    return (ms_place){table->info.places,
                      places->values ? places->values[row] : places->first + row * places->step};
}

int compare_u32(const void *a, const void *b) {
    uint32_t left = *(const uint32_t *)a;
    uint32_t right = *(const uint32_t *)b;
    return (left > right) - (left < right);
}

static bool is_clipped(const column *position, size_t row) {
    float clip[4];
    column_floats(position, row, clip, 4);
    return clip[3] <= 0 || fabsf(clip[0]) > clip[3] || fabsf(clip[1]) > clip[3] ||
           fabsf(clip[2]) > clip[3];
}

static unsigned cell_flags(const ms_table *table, const column *cells, size_t row) {
    unsigned flags = 0;
    bool is_float = type_is_float(cells->info.type);
    size_t length = is_float || table->holds_indices ? column_length(cells, row) : 0;
    for (size_t i = 0; i < length; i++) {
        double value = column_value(cells, row, i);
        if (is_float) {
            flags |= isfinite(value) ? 0 : MS_ROW_NON_FINITE;
        } else if ((value < 0 || value >= (double)table->index_limit) &&
                   !(table->holds_restarts && value == type_max(cells->info.type))) {
            flags |= MS_ROW_OUT_OF_RANGE;
        }
    }
    if (cells->info.components == 4 && cells->info.name[0] == 'g' &&
        strcmp(cells->info.name, "gl_Position") == 0 && is_clipped(cells, row)) {
        flags |= MS_ROW_CLIPPED;
    }
    return flags;
}

unsigned ms_table_row_flags(const ms_table *table, size_t row) {
    if (!has_row(table, row)) {
        return 0;
    }
    uint32_t key = (uint32_t)row;
    bool flagged =
        table->flagged_count > 0 &&
        bsearch(&key, table->flagged_rows, table->flagged_count, sizeof key, compare_u32);
    unsigned flags = flagged ? table->flagged_as : 0;
    for (size_t i = 0; i < table->info.columns; i++) {
        flags |= cell_flags(table, &table->columns[i], row);
    }
    return flags;
}
