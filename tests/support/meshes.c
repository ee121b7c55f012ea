#include "support/meshes.h"

static void *present(void *block) {
    if (!block) {
        abort();
    }
    return block;
}

static void write_vertices(ms_model *model, const mesh_spec *spec) {
    mesh *self = model->meshes;
    self->attributes = present(ARENA_NEW(model->owner, ms_attribute_info, SPEC_ATTRIBUTES));
    size_t stride = 0;
    for (size_t i = 0; i < SPEC_ATTRIBUTES && spec->attributes[i].name; i++) {
        const attribute_spec *given = &spec->attributes[i];
        self->attributes[self->info.attributes++] = (ms_attribute_info){
            .column = {given->name, given->type, given->components, given->normalized, NULL},
            .offset = stride};
        stride += type_size(given->type) * (size_t)given->components + given->padding;
    }
    uint8_t *bytes = present(arena_alloc(model->owner, spec->vertices, stride));
    model->buffers[0] = (buffer){bytes, spec->vertices * stride};
    for (size_t i = 0; i < self->info.attributes; i++) {
        const attribute_spec *given = &spec->attributes[i];
        size_t width = (size_t)given->components;
        self->attributes[i].stride = stride;
        for (size_t at = 0; at < spec->vertices * width; at++) {
            scalar_write(bytes + at / width * stride + self->attributes[i].offset +
                             at % width * type_size(given->type),
                         given->type, given->values[at]);
        }
    }
}

ms_model *draft_model(mesh_spec spec) {
    ms_model *model = present(model_create("made", spec.format ? spec.format : "raw", NULL));
    model->meshes = present(ARENA_NEW(model->owner, mesh, 2));
    model->buffers = present(ARENA_NEW(model->owner, buffer, 2));
    model->info.meshes = 1;
    model->info.buffers = spec.indices ? 2 : 1;
    ms_type type = !spec.indices ? MS_TYPE_NONE : spec.index_type ? spec.index_type : MS_U32;
    model->meshes->info = (ms_mesh_info){.topology = spec.topology,
                                         .vertices = spec.vertices,
                                         .indices = spec.index_count,
                                         .index_type = type,
                                         .index_buffer = 1,
                                         .restarts = spec.restarts,
                                         .material = -1};
    write_vertices(model, &spec);
    uint8_t *bytes = present(arena_alloc(model->owner, spec.index_count, sizeof(uint32_t)));
    model->buffers[1] = (buffer){bytes, spec.index_count * type_size(type)};
    for (size_t i = 0; spec.indices && i < spec.index_count; i++) {
        scalar_write(bytes + i * type_size(type), type, spec.indices[i]);
    }
    return model;
}

ms_model *finished(ms_model *draft) {
    ms_error error;
    assert_ok(model_finish(draft, &error), &error);
    return draft;
}

ms_model *made_model(mesh_spec spec) {
    return finished(draft_model(spec));
}

ms_model *loaded_model(const char *input) {
    ms_error error;
    ms_model *model = ms_model_load(input, NULL, &error);
    assert_ok(model, &error);
    return model;
}

void add_sharing_mesh(ms_model *draft, size_t first, size_t count) {
    draft->meshes[1] = draft->meshes[0];
    draft->meshes[1].info.index_offset = first * type_size(draft->meshes[0].info.index_type);
    draft->meshes[1].info.indices = count;
    draft->meshes[0].info.indices = first;
    draft->info.meshes = 2;
}

void add_morph_target(ms_model *draft, const float *displacements) {
    mesh *self = draft->meshes;
    self->targets = present(ARENA_NEW(draft->owner, morph_target, 1));
    self->targets->position = column_of_floats(
        "POSITION",
        present(arena_copy(draft->owner, displacements, self->info.vertices, 3 * sizeof(float))),
        3);
    self->info.morph_targets = 1;
}

ms_model *random_model(uint64_t *seed, bool with_stray_indices) {
    enum { MOST_VERTICES = 60, MOST_INDICES = 240, KINDS = 20 };
    static const ms_type index_types[] = {MS_U8, MS_U16, MS_U32};
    double positions[MOST_VERTICES * 3];
    double colors[MOST_VERTICES * 3];
    double labels[MOST_VERTICES];
    uint32_t indices[MOST_INDICES];
    uint32_t vertices = 4 + random_below(seed, MOST_VERTICES - 4);
    uint64_t salt = random_next(seed);
    for (size_t i = 0; i < vertices; i++) {
        /* Vertices of one kind have the same position and colour. */
        uint64_t kind = salt + UINT64_C(0x9E3779B97F4A7C15) * random_below(seed, KINDS);
        for (size_t axis = 0; axis < 3; axis++) {
            positions[3 * i + axis] = random_between(&kind, -1, 1);
            colors[3 * i + axis] = random_below(&kind, 256);
        }
        labels[i] = random_below(seed, 2);
    }
    mesh_spec spec = {.topology = (ms_topology)random_below(seed, MS_LINE_LOOP + 1),
                      .vertices = vertices};
    spec.attributes[0] = (attribute_spec){"POSITION", MS_F32, 3, positions, false, 0};
    spec.attributes[1] = (attribute_spec){"COLOR_0", MS_U8, 3, colors, true, random_below(seed, 3)};
    spec.attributes[2] = (attribute_spec){"label", MS_I16, 1, labels, false, random_below(seed, 3)};
    if (random_below(seed, 4) > 0) {
        spec.indices = indices;
        spec.index_count = 4 + random_below(seed, MOST_INDICES - 4);
        spec.index_type = index_types[random_below(seed, 3)];
        spec.restarts = !topology_is_list(spec.topology) && random_below(seed, 2);
    }
    for (size_t i = 0; i < spec.index_count; i++) {
        uint32_t luck = random_below(seed, 20);
        indices[i] = luck < 2 && spec.restarts         ? UINT32_MAX
                     : luck == 2 && with_stray_indices ? vertices + random_below(seed, 100)
                                                       : random_below(seed, vertices);
    }
    return made_model(spec);
}
