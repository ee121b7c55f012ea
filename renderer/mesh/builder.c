#include "mesh/builder.h"

#include "base/limits.h"
#include "mesh/vertex_plan.h"

#include <stdlib.h>

#define RESTART UINT32_MAX

enum { VERTEX_BUFFER, INDEX_BUFFER, BUFFER_COUNT };

static const struct {
    const char *name;
    size_t floats;
    float initial[3];
} slots[BUILDER_SLOTS] = {
    [SLOT_POSITION] = {"POSITION", 3, {0, 0, 0}},
    [SLOT_NORMAL] = {"NORMAL", 3, {0, 0, 1}},
    [SLOT_COLOR] = {"COLOR_0", 3, {1, 1, 1}},
    [SLOT_TEXCOORD] = {"TEXCOORD_0", 2, {0, 0, 0}},
};

static bool has_slot(unsigned set, size_t slot) {
    return set >> slot & 1;
}

ms_builder *ms_builder_create(ms_error *error) {
    ms_builder *builder = memory_zeroed(1, sizeof *builder);
    if (!builder) {
        fail_memory(error);
    }
    return builder;
}

static void drop_arrays(ms_builder *builder) {
    free(builder->vertices);
    free(builder->indices);
    builder->vertices = NULL;
    builder->indices = NULL;
    builder->float_capacity = builder->index_capacity = 0;
}

void ms_builder_destroy(ms_builder *builder) {
    if (!builder) {
        return;
    }
    if (builder->gl) {
        builder->destroy_gl(builder->gl);
    }
    drop_arrays(builder);
    ms_model_release(builder->model);
    free(builder);
}

void ms_builder_collapse(ms_builder *builder, bool collapse) {
    builder->collapse = collapse;
}

void ms_builder_begin(ms_builder *builder, ms_topology topology) {
    drop_arrays(builder);
    ms_model_release(builder->model);
    *builder = (ms_builder){.state = BUILDER_OPEN,
                            .topology = topology,
                            .collapse = builder->collapse,
                            .given = 1 << SLOT_POSITION,
                            .stored = 1 << SLOT_POSITION,
                            .stride = slots[SLOT_POSITION].floats,
                            .edition = builder->edition,
                            .gl = builder->gl,
                            .destroy_gl = builder->destroy_gl};
    if ((unsigned)topology > MS_QUAD_STRIP) {
        fail(&builder->failure, MS_ERROR_ARGUMENT, "there is no topology %d", (int)topology);
    }
}

static bool is_building(const ms_builder *builder) {
    return builder->state == BUILDER_OPEN && builder->failure.code == MS_OK;
}

static void set_current(ms_builder *builder, builder_slot slot, float x, float y, float z) {
    builder->current[slot][0] = x;
    builder->current[slot][1] = y;
    builder->current[slot][2] = z;
    builder->given |= 1U << slot;
}

void ms_builder_color(ms_builder *builder, float red, float green, float blue) {
    set_current(builder, SLOT_COLOR, red, green, blue);
}

void ms_builder_normal(ms_builder *builder, float x, float y, float z) {
    set_current(builder, SLOT_NORMAL, x, y, z);
}

void ms_builder_texcoord(ms_builder *builder, float s, float t) {
    set_current(builder, SLOT_TEXCOORD, s, t, 0);
}

/* Gives the vertices so far the attributes that have been set since, at their initial values. */
static bool widen_vertices(ms_builder *builder) {
    size_t stride = 0;
    for (size_t slot = 0; slot < BUILDER_SLOTS; slot++) {
        stride += has_slot(builder->given, slot) ? slots[slot].floats : 0;
    }
    if (!ARRAY_RESERVE(builder->vertices, builder->float_capacity,
                       builder->vertex_count * stride)) {
        return fail_memory(&builder->failure);
    }
    size_t from = builder->vertex_count * builder->stride;
    size_t into = builder->vertex_count * stride;
    while (into > 0) {
        for (size_t slot = BUILDER_SLOTS; slot-- > 0;) {
            const float *values = slots[slot].initial;
            if (has_slot(builder->stored, slot)) {
                from -= slots[slot].floats;
                values = builder->vertices + from;
            }
            if (has_slot(builder->given, slot)) {
                into -= slots[slot].floats;
                memmove(builder->vertices + into, values, slots[slot].floats * sizeof(float));
            }
        }
    }
    builder->stored = builder->given;
    builder->stride = stride;
    return true;
}

static void append_index(ms_builder *builder, uint32_t index) {
    if (builder->index_count >= LIMIT_INDICES) {
        fail(&builder->failure, MS_ERROR_LIMIT, "a mesh may have at most %u indices",
             LIMIT_INDICES);
    } else if (!ARRAY_RESERVE(builder->indices, builder->index_capacity,
                              builder->index_count + 1)) {
        fail_memory(&builder->failure);
    } else {
        builder->indices[builder->index_count++] = index;
    }
}

/* A quad strip is held as quads: its pairs a b and c d are the quad a b d c. */
static void add_quad_strip_element(ms_builder *builder, uint32_t vertex) {
    size_t place = builder->run_length;
    if (place >= 4 && place % 2 == 0) {
        uint32_t c = builder->indices[builder->index_count - 1];
        uint32_t d = builder->indices[builder->index_count - 2];
        append_index(builder, c);
        append_index(builder, d);
    }
    if (place >= 3 && place % 2 == 1) {
        uint32_t c = builder->indices[builder->index_count - 1];
        builder->indices[builder->index_count - 1] = vertex;
        vertex = c;
    }
    append_index(builder, vertex);
}

static void add_element(ms_builder *builder, uint32_t vertex) {
    if (builder->topology == MS_QUAD_STRIP) {
        add_quad_strip_element(builder, vertex);
    } else {
        /* A restart is written only once something follows it. */
        if (builder->run_length == 0 && builder->index_count > 0 &&
            !topology_is_list(builder->topology)) {
            append_index(builder, RESTART);
            builder->restarts = true;
        }
        append_index(builder, vertex);
    }
    builder->run_length++;
}

static bool make_room_for_vertex(ms_builder *builder) {
    if (builder->vertex_count >= LIMIT_VERTICES) {
        return fail(&builder->failure, MS_ERROR_LIMIT, "a mesh may have at most %u vertices",
                    LIMIT_VERTICES);
    }
    if (builder->given != builder->stored && !widen_vertices(builder)) {
        return false;
    }
    return ARRAY_RESERVE(builder->vertices, builder->float_capacity,
                         (builder->vertex_count + 1) * builder->stride) ||
           fail_memory(&builder->failure);
}

void ms_builder_vertex(ms_builder *builder, float x, float y, float z) {
    if (!is_building(builder) || !make_room_for_vertex(builder)) {
        return;
    }
    set_current(builder, SLOT_POSITION, x, y, z);
    float *into = builder->vertices + builder->vertex_count * builder->stride;
    for (size_t slot = 0; slot < BUILDER_SLOTS; slot++) {
        for (size_t i = 0; has_slot(builder->stored, slot) && i < slots[slot].floats; i++) {
            *into++ = builder->current[slot][i];
        }
    }
    add_element(builder, (uint32_t)builder->vertex_count++);
}

void ms_builder_repeat(ms_builder *builder, size_t vertex) {
    if (!is_building(builder)) {
        return;
    }
    if (vertex >= builder->vertex_count) {
        fail(&builder->failure, MS_ERROR_ARGUMENT,
             "vertex %zu cannot be repeated: only %zu have been given", vertex,
             builder->vertex_count);
        return;
    }
    add_element(builder, (uint32_t)vertex);
}

static bool run_is_complete(ms_topology topology, size_t length) {
    if (topology == MS_QUAD_STRIP) {
        return length % 2 == 0 && length != 2;
    }
    size_t corners = topology_corners(topology);
    return topology_is_list(topology) ? length % corners == 0 : length == 0 || length >= corners;
}

void ms_builder_restart(ms_builder *builder) {
    if (is_building(builder) && !run_is_complete(builder->topology, builder->run_length)) {
        fail(&builder->failure, MS_ERROR_ARGUMENT,
             "a run of %zu %s leaves a primitive of %s incomplete", builder->run_length,
             builder->run_length == 1 ? "vertex" : "vertices", ms_topology_name(builder->topology));
    }
    builder->run_length = 0;
}

static bool collapse_vertices(ms_builder *builder, ms_error *error) {
    column whole = column_of_floats("", builder->vertices, (int)builder->stride);
    index_view indices = {.data = (const uint8_t *)builder->indices,
                          .type = MS_U32,
                          .count = builder->index_count,
                          .restarts = builder->restarts};
    vertex_plan plan;
    if (!vertex_plan_collapse((row_set){&whole, 1, builder->vertex_count}, &indices, NULL, &plan,
                              error)) {
        return false;
    }
    float *vertices = memory_alloc(plan.count, whole.stride);
    if (vertices) {
        column_gather(&whole, plan.sources, plan.count, (uint8_t *)vertices, whole.stride);
        for (size_t at = 0; at < builder->index_count; at++) {
            uint32_t index = builder->indices[at];
            builder->indices[at] = index == RESTART ? RESTART : plan.destinations[index];
        }
        free(builder->vertices);
        builder->vertices = vertices;
        builder->vertex_count = plan.count;
    }
    vertex_plan_free(&plan);
    return vertices || fail_memory(error);
}

/* Describes the builder's mesh in `model`, whose buffers are still to be filled in. */
static bool describe_mesh(const ms_builder *builder, const char *name, ms_model *model) {
    model->meshes = ARENA_NEW(model->owner, mesh, 1);
    model->buffers = ARENA_NEW(model->owner, buffer, BUFFER_COUNT);
    ms_attribute_info *attributes = ARENA_NEW(model->owner, ms_attribute_info, BUILDER_SLOTS);
    if (!model->meshes || !model->buffers || !attributes) {
        return false;
    }
    model->info.meshes = 1;
    model->info.buffers = BUFFER_COUNT;
    model->buffers[VERTEX_BUFFER].size = builder->vertex_count * builder->stride * sizeof(float);
    model->buffers[INDEX_BUFFER].size = builder->index_count * sizeof(uint32_t);

    mesh *made = model->meshes;
    made->attributes = attributes;
    made->faceted = true;
    made->info = (ms_mesh_info){
        .name = name,
        .topology = builder->topology == MS_QUAD_STRIP ? MS_QUADS : builder->topology,
        .vertices = builder->vertex_count,
        .indices = builder->index_count,
        .index_type = MS_U32,
        .index_buffer = INDEX_BUFFER,
        .restarts = builder->restarts,
        .material = -1,
        .mark = builder->topology == MS_QUAD_STRIP ? "quad strip held as quads" : NULL};
    size_t offset = 0;
    for (size_t slot = 0; slot < BUILDER_SLOTS; slot++) {
        if (has_slot(builder->stored, slot)) {
            attributes[made->info.attributes++] = (ms_attribute_info){
                .column = column_of_floats(slots[slot].name, NULL, (int)slots[slot].floats).info,
                .buffer = VERTEX_BUFFER,
                .offset = offset * sizeof(float),
                .stride = builder->stride * sizeof(float)};
            offset += slots[slot].floats;
        }
    }
    return true;
}

/* Takes over the malloc'ed `vertices` and `indices`, even when it fails. */
static ms_model *make_model(const ms_builder *builder, const char *input, const char *name,
                            void *vertices, void *indices, ms_error *error) {
    ms_model *model = model_create(input, "builtin", error);
    if (!model) {
        free(vertices);
        free(indices);
        return NULL;
    }
    vertices = arena_adopt(model->owner, vertices);
    indices = arena_adopt(model->owner, indices);
    bool ok = (vertices && indices && describe_mesh(builder, name, model)) || fail_memory(error);
    if (ok) {
        model->buffers[VERTEX_BUFFER].data = vertices;
        model->buffers[INDEX_BUFFER].data = indices;
        ok = model_finish(model, error);
    }
    if (!ok) {
        ms_model_release(model);
        return NULL;
    }
    return model;
}

bool builder_end_as(ms_builder *builder, const char *input, const char *name, ms_error *error) {
    if (builder->state != BUILDER_OPEN) {
        return fail(error, MS_ERROR_ARGUMENT, "the builder was ended without being begun");
    }
    ms_builder_restart(builder);
    if (is_building(builder) && builder->vertex_count == 0) {
        fail(&builder->failure, MS_ERROR_ARGUMENT, "the builder was given no vertex");
    }
    if (is_building(builder) &&
        (!builder->collapse || collapse_vertices(builder, &builder->failure))) {
        builder->model = make_model(builder, input, name, builder->vertices, builder->indices,
                                    &builder->failure);
        builder->vertices = NULL;
        builder->indices = NULL;
    }
    drop_arrays(builder);
    builder->state = builder->model ? BUILDER_ENDED : BUILDER_EMPTY;
    builder->edition++;
    if (!builder->model && error) {
        *error = builder->failure;
    }
    return builder->model != NULL;
}

bool ms_builder_end(ms_builder *builder, ms_error *error) {
    return builder_end_as(builder, "builder", "", error);
}

bool builder_ready(const ms_builder *builder, ms_error *error) {
    if (builder->state != BUILDER_ENDED) {
        return fail(error, MS_ERROR_ARGUMENT, "the builder has no finished mesh: end it first");
    }
    return !builder->mapped ||
           fail(error, MS_ERROR_ARGUMENT, "the builder's vertices are mapped: unmap them first");
}

static void *copy_of(const void *bytes, size_t size) {
    void *copy = memory_alloc(size, 1);
    return copy ? memcpy(copy, bytes, size) : NULL;
}

/* A new model rather than a derived one, which would keep every earlier frame alive. */
bool builder_update(ms_builder *builder, const void *vertices, ms_error *error) {
    const buffer *old = builder->model->buffers;
    ms_model *model = make_model(builder, builder->model->info.input, "",
                                 copy_of(vertices, old[VERTEX_BUFFER].size),
                                 copy_of(old[INDEX_BUFFER].data, old[INDEX_BUFFER].size), error);
    if (!model) {
        return false;
    }
    ms_model_release(builder->model);
    builder->model = model;
    return true;
}

ms_model *ms_builder_model(const ms_builder *builder, ms_error *error) {
    return builder_ready(builder, error) ? ms_model_retain(builder->model) : NULL;
}
