#include "support/reading.h"

#include <inttypes.h>

static ms_model *last_model;
static text_buffer last_text;

const ms_model *read_path(const char *path, const ms_load_desc *desc) {
    ms_error error;
    ms_model_release(last_model);
    last_model = ms_model_load(path, desc, &error);
    assert_ok(last_model, &error);
    return last_model;
}

const ms_model *read_bytes(const char *name, const void *bytes, size_t size) {
    return read_path(scratch_bytes(name, bytes, size), NULL);
}

const ms_model *read_text(const char *name, const char *text) {
    return read_bytes(name, text, strlen(text));
}

const char *refusal_of_path(const char *path, const ms_load_desc *desc) {
    static char described[MS_MESSAGE_SIZE];
    ms_error error;
    assert_null(ms_model_load(path, desc, &error));
    ms_error_describe(&error, described, sizeof described);
    return described + (path_name(error.file) - error.file);
}

const char *refusal_of(const char *name, const char *text) {
    return refusal_of_path(scratch_text(name, text), NULL);
}

const ms_table *file_table(const ms_model *model, const char *name) {
    for (size_t i = 0; i < model->info.tables; i++) {
        if (strcmp(model->tables[i]->info.name, name) == 0) {
            return model->tables[i];
        }
    }
    fail_msg("there is no table %s", name);
    abort();
}

const column *file_column(const ms_model *model, const char *table, const char *name) {
    const ms_table *found = file_table(model, table);
    int number = ms_table_find_column(found, name);
    assert_true(number >= 0);
    return &found->columns[number];
}

const ms_finding *warning_of(const ms_model *model, const char *code) {
    const ms_finding *found = findings_find(model->warnings, code);
    if (!found) {
        fail_msg("there is no warning %s", code);
        abort();
    }
    return found;
}

static text_buffer *begin_text(void) {
    free(last_text.data);
    last_text = (text_buffer){0};
    text_append(&last_text, "");
    return &last_text;
}

static const char *cells_of(const column *cells, size_t rows) {
    text_buffer *text = begin_text();
    for (size_t row = 0; row < rows; row++) {
        text_append(text, row > 0 ? ", " : "");
        for (size_t i = 0; i < column_length(cells, row); i++) {
            char number[MS_NUMBER_SIZE];
            ms_number_format(column_value(cells, row, i), cells->info.type, 0, number);
            text_append_format(text, "%s%s", i > 0 ? " " : "", number);
        }
    }
    return text->data ? text->data : "";
}

const char *file_cells(const ms_model *model, const char *table, const char *name) {
    return cells_of(file_column(model, table, name), file_table(model, table)->info.rows);
}

const char *vertex_cells(const ms_model *model, size_t mesh_index, const char *name) {
    assert_true(mesh_index < model->info.meshes);
    const mesh *self = &model->meshes[mesh_index];
    column cells = mesh_column(model, self, name);
    return cells.data ? cells_of(&cells, self->info.vertices) : "none";
}

const char *primitive_cells(const ms_model *model, size_t mesh_index) {
    ms_error error;
    ms_table *table = ms_model_primitive_table(model, mesh_index, &error);
    assert_ok(table, &error);
    const char *text = cells_of(table->columns, table->info.rows);
    ms_table_release(table);
    return text;
}

const char *row_places_of(const ms_model *model, const char *table) {
    const ms_table *found = file_table(model, table);
    text_buffer *text = begin_text();
    for (size_t row = 0; row < found->info.rows; row++) {
        text_append_format(text, "%s%" PRIu64 "%s", row > 0 ? " " : "",
                           ms_table_row_place(found, row).at,
                           ms_table_row_flags(found, row) & MS_ROW_OUT_OF_RANGE ? "!" : "");
    }
    return text->data;
}

const char *item_places_of(const ms_model *model, size_t mesh_index, ms_subject subject) {
    const ms_mesh_info *info = &model->meshes[mesh_index].info;
    text_buffer *text = begin_text();
    for (size_t i = 0; i < (subject == MS_SUBJECT_VERTEX ? info->vertices : info->primitives);
         i++) {
        text_append_format(text, "%s%" PRIu64, i > 0 ? " " : "",
                           mesh_place(model, mesh_index, subject, i).at);
    }
    return text->data;
}

const char *layout_of(const ms_model *model, size_t mesh_index) {
    const mesh *self = &model->meshes[mesh_index];
    text_buffer *text = begin_text();
    for (size_t i = 0; i < self->info.attributes; i++) {
        const ms_attribute_info *attribute = &self->attributes[i];
        const ms_column_info *shape = &attribute->column;
        text_append_format(text, "%s%s %sx%d%s @%zu/%zu%s", i > 0 ? ", " : "", shape->name,
                           ms_type_name(shape->type), shape->components,
                           shape->normalized ? "n" : "", attribute->offset, attribute->stride,
                           shape->mark ? "*" : "");
    }
    return text->data;
}
