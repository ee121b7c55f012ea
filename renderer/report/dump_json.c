#include "mesh/primitives.h"
#include "report/dump.h"
#include "report/fields.h"

enum { CELLS_PER_LINE = 4, NUMBERS_PER_LINE = 12 };

static void put_separator(writer *out, size_t position, size_t per_line) {
    if (position > 0) {
        put(out, position % per_line == 0 ? ",\n      " : ", ");
    }
}

typedef struct cell_source {
    const column *values;
    ms_number_style style;
} cell_source;

static void print_cell(writer *out, const void *context, size_t position, size_t row) {
    const cell_source *source = context;
    put_separator(out, position, CELLS_PER_LINE);
    put_json_cell(out, source->values, row, source->style);
}

static void print_row_number(writer *out, const void *context, size_t position, size_t row) {
    (void)context;
    put_separator(out, position, NUMBERS_PER_LINE);
    put_integer(out, (int64_t)row);
}

static void print_place(writer *out, const void *table, size_t position, size_t row) {
    print_row_number(out, NULL, position, ms_table_row_place(table, row).at);
}

static void print_index(writer *out, const void *indices, size_t position, size_t row) {
    print_row_number(out, NULL, position, index_at(indices, row));
}

static bool emit_rows(const dump *self, json_writer *json, const char *key, const row_set *rows,
                      row_printer *print, const void *context) {
    emit_array(json, key, JSON_ONE_LINE);
    bool printed = dump_rows(self, rows, print, context);
    emit_end(json);
    return printed;
}

static void emit_description(const dump *self, json_writer *json) {
    emit_text_if_any(json, "title", self->desc->title);
    if (self->mesh) {
        emit_text(json, "name", self->mesh->info.name);
        emit_text(json, "importer", self->model->info.importer);
        emit_text(json, "topology", ms_topology_name(self->mesh->info.topology));
        emit_mesh_marks(json, &self->mesh->info);
    } else {
        emit_text(json, "table", self->table->info.name);
        emit_text_if_any(json, "file", self->table->info.file);
        emit_text_if_any(json, "mark", self->table->info.mark);
    }
    emit_count(json, "rows", self->table->info.rows);
    if (!self->rows.rows) {
        emit_count(json, "first_row", self->rows.first);
    }
    emit_array(json, "columns", JSON_LINES);
    for (size_t i = 0; i < self->column_count; i++) {
        emit_object(json, NULL, JSON_ONE_LINE);
        emit_column(json, &self->columns[i].info);
        emit_end(json);
    }
    emit_end(json);
}

static void emit_flags(const dump *self, json_writer *json) {
    unsigned present = 0;
    for (size_t i = 0; i < self->rows.count; i++) {
        present |= ms_table_row_flags(self->table, row_at(&self->rows, i));
    }
    emit_object(json, "flags", JSON_LINES);
    for (unsigned flag = 1; flag <= present; flag <<= 1) {
        if (!(present & flag)) {
            continue;
        }
        char name[MS_NUMBER_SIZE];
        emit_array(json, ms_row_flags_text(flag, name), JSON_ONE_LINE);
        for (size_t i = 0; i < self->rows.count; i++) {
            if (ms_table_row_flags(self->table, row_at(&self->rows, i)) & flag) {
                emit_count(json, NULL, row_at(&self->rows, i));
            }
        }
        emit_end(json);
    }
    emit_end(json);
}

static bool emit_data(const dump *self, json_writer *json) {
    emit_object(json, "data", JSON_LINES);
    bool going = true;
    for (size_t i = 0; going && !self->desc->indices && i < self->column_count; i++) {
        cell_source source = {&self->columns[i], self->desc->numbers};
        going = emit_rows(self, json, source.values->info.name, &self->rows, print_cell, &source);
    }
    emit_end(json);
    return going;
}

static bool emit_indices(const dump *self, json_writer *json) {
    if (!self->mesh || self->mesh->info.index_type == MS_TYPE_NONE) {
        emit_null(json, "indices");
        return true;
    }
    index_view indices = mesh_indices(self->model, self->mesh);
    row_set rows = self->desc->indices ? self->rows : (row_set){.count = indices.count};
    return emit_rows(self, json, "indices", &rows, print_index, &indices);
}

bool dump_json(dump *self) {
    json_writer json = {.out = self->out};
    emit_object(&json, NULL, JSON_LINES);
    emit_description(self, &json);
    ms_place_kind places = self->table->info.places;
    const char *place_key = places == MS_PLACE_LINE ? "lines" : "offsets";
    if ((self->rows.rows &&
         !emit_rows(self, &json, "row_numbers", &self->rows, print_row_number, NULL)) ||
        (places != MS_PLACE_NONE &&
         !emit_rows(self, &json, place_key, &self->rows, print_place, self->table))) {
        return false;
    }
    emit_flags(self, &json);
    if (!emit_data(self, &json) || !emit_indices(self, &json)) {
        return false;
    }
    emit_end(&json);
    return true;
}
