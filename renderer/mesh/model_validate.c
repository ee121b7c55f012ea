#include "mesh/model_validate.h"

#include "base/limits.h"

#include <stdlib.h>

static bool within_limit(size_t count, size_t limit, const char *what, ms_error *error) {
    char count_text[MS_NUMBER_SIZE];
    char limit_text[MS_NUMBER_SIZE];
    return count <= limit ||
           fail(error, MS_ERROR_LIMIT, "it has %s %s, and the limit is %s",
                ms_count_format(count, count_text), what, ms_count_format(limit, limit_text));
}

static bool view_fits(const ms_model *model, size_t buffer_index, size_t offset, size_t count,
                      size_t stride, size_t item_size) {
    size_t end;
    return buffer_index < model->info.buffers &&
           (count == 0 || (size_multiply(count - 1, stride, &end) && size_add(end, offset, &end) &&
                           size_add(end, item_size, &end) && model->buffers[buffer_index].data &&
                           end <= model->buffers[buffer_index].size));
}

static bool attribute_is_sound(const ms_model *model, const ms_attribute_info *attribute,
                               size_t vertices) {
    const ms_column_info *shape = &attribute->column;
    size_t size = ms_type_size(shape->type);
    return shape->name && size > 0 && shape->components > 0 &&
           view_fits(model, attribute->buffer, attribute->offset, vertices, attribute->stride,
                     size * (size_t)shape->components);
}

static bool indices_are_sound(const ms_model *model, const ms_mesh_info *info) {
    ms_type type = info->index_type;
    if (type != MS_U8 && type != MS_U16 && type != MS_U32) {
        return type == MS_TYPE_NONE && info->indices == 0;
    }
    return view_fits(model, info->index_buffer, info->index_offset, info->indices, type_size(type),
                     type_size(type));
}

static bool validate_mesh(const ms_model *model, size_t index, ms_error *error) {
    const mesh *self = &model->meshes[index];
    const ms_mesh_info *info = &self->info;
    if (!within_limit(info->vertices, LIMIT_VERTICES, "vertices in a mesh", error) ||
        !within_limit(info->indices, LIMIT_INDICES, "indices in a mesh", error) ||
        !within_limit(info->attributes, LIMIT_ATTRIBUTES, "attributes in a mesh", error)) {
        return false;
    }
    for (size_t i = 0; i < info->attributes; i++) {
        if (!attribute_is_sound(model, &self->attributes[i], info->vertices)) {
            return fail(error, MS_ERROR_PARSE, "attribute %zu of mesh %zu does not fit its buffer",
                        i, index);
        }
    }
    if (!indices_are_sound(model, info)) {
        return fail(error, MS_ERROR_PARSE, "the indices of mesh %zu do not fit their buffer",
                    index);
    }
    bool sound = (unsigned)info->topology <= MS_LINE_LOOP && info->material >= -1 &&
                 (info->material < 0 || (size_t)info->material < model->info.materials);
    for (size_t i = 0; i < self->link_count; i++) {
        sound &= self->links[i].table < model->info.tables;
    }
    return sound || fail(error, MS_ERROR_PARSE,
                         "mesh %zu has an unknown topology, material or table", index);
}

static bool validate_nodes(const ms_model *model, ms_error *error) {
    uint32_t *depths = memory_alloc(model->info.nodes, sizeof *depths);
    bool ok = depths || fail_memory(error);
    for (size_t i = 0; ok && i < model->info.nodes; i++) {
        int parent = model->nodes[i].info.parent;
        if (parent < -1 || parent >= (int)i) {
            ok = fail(error, MS_ERROR_PARSE, "node %zu has no such parent", i);
        } else {
            depths[i] = parent < 0 ? 1 : depths[parent] + 1;
            ok = within_limit(depths[i], LIMIT_NODE_DEPTH, "levels of nodes", error);
        }
    }
    free(depths);
    return ok;
}

static bool references_are_sound(const ms_model *model) {
    const ms_model_info *info = &model->info;
    bool sound = true;
    for (size_t i = 0; i < info->instances; i++) {
        const ms_instance_info *instance = &model->instances[i];
        sound &= instance->node < info->nodes && instance->mesh < info->meshes &&
                 (instance->skin == -1 || (size_t)instance->skin < model->skin_count);
    }
    for (size_t i = 0; i < model->skin_count; i++) {
        for (size_t joint = 0; joint < model->skins[i].joint_count; joint++) {
            sound &= model->skins[i].joints[joint] < info->nodes;
        }
    }
    for (size_t i = 0; i < info->animations; i++) {
        for (size_t j = 0; j < model->animations[i].channel_count; j++) {
            sound &= model->animations[i].channels[j].node < info->nodes;
        }
    }
    for (size_t i = 0; i < info->cameras; i++) {
        sound &= model->cameras[i].node < info->nodes;
    }
    for (size_t i = 0; i < info->lights; i++) {
        sound &= model->lights[i].node < info->nodes;
    }
    return sound;
}

bool model_validate(const ms_model *model, ms_error *error) {
    const ms_model_info *info = &model->info;
    bool ok = within_limit(info->meshes, LIMIT_MESHES, "meshes", error) &&
              within_limit(info->nodes, LIMIT_NODES, "nodes", error) &&
              within_limit(info->instances, LIMIT_NODES, "instances", error) &&
              validate_nodes(model, error);
    for (size_t i = 0; ok && i < info->meshes; i++) {
        ok = validate_mesh(model, i, error);
    }
    return ok && (references_are_sound(model) ||
                  fail(error, MS_ERROR_PARSE, "it refers to a node, mesh or skin that it lacks"));
}
