/* Cell edits: a model that shares every buffer but those that change. */
#include "mesh/model.h"

#include <meshscope/repack.h>

typedef struct cell_place {
    size_t buffer, offset;
    ms_type type;
} cell_place;

static bool locate_index(const mesh *self, const ms_cell_edit *edit, cell_place *place,
                         ms_error *error) {
    const ms_mesh_info *info = &self->info;
    if (edit->row >= info->indices || edit->component > 0) {
        return fail(error, MS_ERROR_ARGUMENT, "mesh %zu has no index %zu.%zu: it has %zu indices",
                    edit->mesh, edit->row, edit->component, info->indices);
    }
    *place = (cell_place){info->index_buffer,
                          info->index_offset + edit->row * type_size(info->index_type),
                          info->index_type};
    return true;
}

static bool locate_value(const mesh *self, const ms_cell_edit *edit, cell_place *place,
                         ms_error *error) {
    const ms_attribute_info *attribute = mesh_attribute(self, edit->attribute);
    if (!attribute) {
        return fail(error, MS_ERROR_ARGUMENT, "mesh %zu stores no attribute \"%s\"", edit->mesh,
                    edit->attribute);
    }
    if (edit->row >= self->info.vertices) {
        return fail(error, MS_ERROR_ARGUMENT, "mesh %zu has no vertex %zu: it has %zu", edit->mesh,
                    edit->row, self->info.vertices);
    }
    if (edit->component >= (size_t)attribute->column.components) {
        return fail(error, MS_ERROR_ARGUMENT, "%s has no component %zu: it has %d", edit->attribute,
                    edit->component, attribute->column.components);
    }
    ms_type type = attribute->column.type;
    *place = (cell_place){attribute->buffer,
                          attribute->offset + edit->row * attribute->stride +
                              edit->component * type_size(type),
                          type};
    return true;
}

static bool apply_edit(const ms_model *from, ms_model *to, const ms_cell_edit *edit,
                       ms_error *error) {
    if (edit->mesh >= to->info.meshes) {
        return fail(error, MS_ERROR_ARGUMENT, "there is no mesh %zu: the model has %zu", edit->mesh,
                    to->info.meshes);
    }
    cell_place place;
    if (!(edit->attribute ? locate_value : locate_index)(&to->meshes[edit->mesh], edit, &place,
                                                         error)) {
        return false;
    }
    if (!scalar_fits(edit->value, place.type)) {
        return fail(error, MS_ERROR_ARGUMENT, "%s is %s, which cannot hold %s",
                    edit->attribute ? edit->attribute : "an index", ms_type_name(place.type),
                    number_text(edit->value).text);
    }
    buffer *bytes = &to->buffers[place.buffer];
    if (bytes->data == from->buffers[place.buffer].data) {
        bytes->data = arena_copy(to->owner, bytes->data, bytes->size, 1);
        if (!bytes->data) {
            return fail_memory(error);
        }
    }
    scalar_write((uint8_t *)bytes->data + place.offset, place.type, edit->value);
    return true;
}

static bool apply_edits(const ms_model *from, ms_model *to, const ms_cell_edit *edits, size_t count,
                        ms_error *error) {
    ms_cell_edit *all = ARENA_NEW(to->owner, ms_cell_edit, from->edit_count + count);
    if (!all) {
        return fail_memory(error);
    }
    to->unedited = from->unedited;
    to->edits = all;
    for (size_t i = 0; i < from->edit_count; i++) {
        all[to->edit_count++] = from->edits[i];
    }
    for (size_t i = 0; i < count; i++) {
        ms_cell_edit edit = edits[i];
        if (!apply_edit(from, to, &edit, error)) {
            return false;
        }
        if (edit.attribute) {
            /* The model's own copy of the name outlives the caller's. */
            edit.attribute = mesh_attribute(&to->meshes[edit.mesh], edit.attribute)->column.name;
        }
        all[to->edit_count++] = edit;
    }
    return true;
}

ms_model *ms_model_edit(const ms_model *model, const ms_cell_edit *edits, size_t count,
                        ms_error *error) {
    ms_model *edited = model_derive(model, error);
    if (!edited || !apply_edits(model, edited, edits, count, error) ||
        !model_finish(edited, error)) {
        error_default_file(error, model->info.input);
        ms_model_release(edited);
        return NULL;
    }
    return edited;
}
