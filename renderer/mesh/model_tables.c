/* The GPU stage of a mesh as tables. */
#include "mesh/generate.h"
#include "mesh/primitives.h"

#include "base/text.h"

#include <meshscope/repack.h>
#include <stdlib.h>

static const mesh *find_mesh(const ms_model *model, size_t index, ms_error *error) {
    if (index < model->info.meshes) {
        return &model->meshes[index];
    }
    fail_at(error, MS_ERROR_ARGUMENT, model->info.input, place_none(),
            "there is no mesh %zu: the model has %zu", index, model->info.meshes);
    return NULL;
}

static ms_table *kept_if(bool ok, ms_table *table) {
    if (!ok) {
        ms_table_release(table);
    }
    return ok ? table : NULL;
}

/* Flags the rows that hold an edited cell; a row spans `per_row` vertices or indices. */
static bool flag_edits(ms_table *table, const ms_model *model, size_t mesh_index, bool of_indices,
                       size_t per_row, ms_error *error) {
    uint32_t *rows = ARENA_NEW(table->owner, uint32_t, model->edit_count);
    if (!rows) {
        return fail_memory(error);
    }
    for (size_t i = 0; i < model->edit_count; i++) {
        const ms_cell_edit *edit = &model->edits[i];
        if (edit->mesh == mesh_index && !edit->attribute == of_indices) {
            rows[table->flagged_count++] = (uint32_t)(edit->row / per_row);
        }
    }
    qsort(rows, table->flagged_count, sizeof *rows, compare_u32);
    table->flagged_rows = rows;
    table->flagged_as = MS_ROW_EDITED;
    return true;
}

static bool no_such_attribute(const ms_model *model, size_t index, const char *name,
                              ms_error *error) {
    const mesh *self = &model->meshes[index];
    text_buffer known = {0};
    for (size_t i = 0; i < self->info.attributes; i++) {
        text_append_format(&known, "%s%s", i ? ", " : "", self->attributes[i].column.name);
    }
    fail_at(error, MS_ERROR_ARGUMENT, model->info.input, place_none(),
            "mesh %zu has no attribute \"%s\"; it has %s", index, name,
            known.data ? known.data : "none");
    free(known.data);
    return false;
}

static bool named_column(const ms_model *model, size_t index, const char *name, column *found,
                         ms_error *error) {
    const ms_attribute_info *stored = mesh_attribute(&model->meshes[index], name);
    if (stored) {
        *found = attribute_column(model, stored);
        return true;
    }
    if (strcmp(name, "NORMAL") == 0) {
        return mesh_shading_normals(model, index, found, error);
    }
    if (strcmp(name, "TANGENT") == 0) {
        return mesh_shading_tangents(model, index, found, error);
    }
    return no_such_attribute(model, index, name, error);
}

static bool fill_named_columns(ms_table *table, const ms_model *model, size_t index,
                               const char *names, ms_error *error) {
    for (size_t i = 0; i < table->info.columns; i++) {
        size_t length = strcspn(names, ",");
        const char *name = arena_text_n(table->owner, names, length);
        if (!name) {
            return fail_memory(error);
        }
        if (!named_column(model, index, name, &table->columns[i], error)) {
            return false;
        }
        names += length + 1;
    }
    return true;
}

ms_table *ms_model_vertex_table(const ms_model *model, size_t mesh_index, const char *attributes,
                                ms_error *error) {
    const mesh *self = find_mesh(model, mesh_index, error);
    if (!self) {
        return NULL;
    }
    size_t columns = attributes ? 1 : self->info.attributes;
    for (const char *at = attributes; at && *at; at++) {
        columns += *at == ',';
    }
    ms_table *table = table_create(model->owner, "vertices", self->info.vertices, columns, error);
    if (!table) {
        return NULL;
    }
    for (size_t i = 0; !attributes && i < columns; i++) {
        table->columns[i] = attribute_column(model, &self->attributes[i]);
    }
    return kept_if(
        (!attributes || fill_named_columns(table, model, mesh_index, attributes, error)) &&
            flag_edits(table, model, mesh_index, false, 1, error),
        table);
}

/* A table of one column of vertex numbers, `width` to a row. */
static ms_table *number_table(const ms_model *model, const mesh *self, const char *name,
                              const char *column_name, index_view numbers, size_t width,
                              ms_error *error) {
    ms_table *table = table_create(model->owner, name, numbers.count / width, 1, error);
    if (table) {
        table->columns[0] =
            (column){.info = {.name = column_name, .type = numbers.type, .components = (int)width},
                     .data = numbers.data,
                     .stride = width * type_size(numbers.type)};
        table->holds_indices = true;
        table->holds_restarts = numbers.restarts;
        table->index_limit = self->info.vertices;
    }
    return table;
}

static bool list_primitives(ms_table *table, primitive_walk *walk, ms_error *error) {
    uint32_t *next =
        arena_adopt(table->owner, memory_alloc(table->info.rows, walk->corners * sizeof *next));
    if (!next) {
        return fail_memory(error);
    }
    table->columns[0].data = (const uint8_t *)next;
    while (primitives_next(walk)) {
        for (size_t i = 0; i < walk->corners; i++) {
            *next++ = walk->vertices[i];
        }
    }
    return true;
}

ms_table *ms_model_primitive_table(const ms_model *model, size_t mesh_index, ms_error *error) {
    const mesh *self = find_mesh(model, mesh_index, error);
    if (!self) {
        return NULL;
    }
    primitive_walk walk = primitives_begin(model, self);
    bool as_stored = walk.is_list && walk.indices.data;
    index_view numbers =
        as_stored ? walk.indices
                  : (index_view){.type = MS_U32, .count = self->info.primitives * walk.corners};
    ms_table *table =
        number_table(model, self, "primitives", "vertices", numbers, walk.corners, error);
    return table
               ? kept_if(as_stored ? flag_edits(table, model, mesh_index, true, walk.corners, error)
                                   : list_primitives(table, &walk, error),
                         table)
               : NULL;
}

ms_table *ms_model_index_table(const ms_model *model, size_t mesh_index, ms_error *error) {
    const mesh *self = find_mesh(model, mesh_index, error);
    if (!self) {
        return NULL;
    }
    index_view indices = mesh_indices(model, self);
    indices.count = self->info.indices;
    ms_table *table = number_table(model, self, "indices", "index", indices, 1, error);
    return table ? kept_if(flag_edits(table, model, mesh_index, true, 1, error), table) : NULL;
}
