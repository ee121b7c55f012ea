#include "report/dump.h"

/* Plain rows need no number: their order gives it. */
static bool numbers_rows(const dump *self) {
    return self->rows.rows != NULL;
}

static void print_row(writer *out, const void *context, size_t position, size_t row) {
    (void)position;
    const dump *self = context;
    if (numbers_rows(self)) {
        put_integer(out, (int64_t)row);
        put_char(out, ',');
    }
    for (size_t i = 0; i < self->column_count; i++) {
        const column *values = &self->columns[i];
        if (i > 0) {
            put_char(out, ',');
        }
        put_cell(out, values, row, self->desc->numbers, values->info.components > 0 ? ',' : ' ');
    }
    if (self->table->info.places != MS_PLACE_NONE) {
        put_char(out, ',');
        put_integer(out, (int64_t)ms_table_row_place(self->table, row).at);
    }
    put_char(out, '\n');
}

bool dump_csv(dump *self) {
    put(self->out, numbers_rows(self) ? "row," : "");
    for (size_t i = 0; i < self->column_count; i++) {
        for (size_t component = 0; component < heading_count(&self->columns[i]); component++) {
            char name[COMPONENT_NAME_SIZE];
            ms_column_component_name(&self->columns[i].info, component, name, sizeof name);
            put(self->out, i + component > 0 ? "," : "");
            put_csv_text(self->out, name);
        }
    }
    if (dump_place_heading(self)) {
        put_format(self->out, ",%s", dump_place_heading(self));
    }
    put_char(self->out, '\n');
    return dump_rows(self, &self->rows, print_row, self);
}
