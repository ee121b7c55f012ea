#include "mesh/primitives.h"

#include <stdlib.h>

static const char *const topology_names[MS_QUAD_STRIP + 1] = {[MS_TRIANGLES] = "triangles",
                                                              [MS_TRIANGLE_STRIP] =
                                                                  "triangle_strip",
                                                              [MS_TRIANGLE_FAN] = "triangle_fan",
                                                              [MS_QUADS] = "quads",
                                                              [MS_POINTS] = "points",
                                                              [MS_LINES] = "lines",
                                                              [MS_LINE_STRIP] = "line_strip",
                                                              [MS_LINE_LOOP] = "line_loop",
                                                              [MS_QUAD_STRIP] = "quad_strip"};

const char *ms_topology_name(ms_topology topology) {
    return (size_t)topology < COUNT_OF(topology_names) ? topology_names[topology] : "";
}

bool ms_topology_from_name(const char *name, ms_topology *topology) {
    for (size_t i = 0; name && i < COUNT_OF(topology_names); i++) {
        if (strcmp(name, topology_names[i]) == 0) {
            *topology = (ms_topology)i;
            return true;
        }
    }
    return false;
}

size_t topology_corners(ms_topology topology) {
    switch (topology) {
    case MS_POINTS:
        return 1;
    case MS_LINES:
    case MS_LINE_STRIP:
    case MS_LINE_LOOP:
        return 2;
    case MS_QUADS:
    case MS_QUAD_STRIP:
        return 4;
    default:
        return 3;
    }
}

bool topology_is_list(ms_topology topology) {
    return topology == MS_TRIANGLES || topology == MS_QUADS || topology == MS_POINTS ||
           topology == MS_LINES;
}

index_view mesh_indices(const ms_model *model, const mesh *self) {
    const ms_mesh_info *info = &self->info;
    if (info->index_type == MS_TYPE_NONE) {
        return (index_view){.type = MS_U32, .count = info->vertices};
    }
    const uint8_t *data = model->buffers[info->index_buffer].data;
    return (index_view){data ? data + info->index_offset : NULL, info->index_type, info->indices,
                        info->restarts};
}

primitive_walk primitives_begin(const ms_model *model, const mesh *self) {
    ms_topology topology = self->info.topology;
    return (primitive_walk){.corners = topology_corners(topology),
                            .number = SIZE_MAX,
                            .indices = mesh_indices(model, self),
                            .topology = topology,
                            .is_list = topology_is_list(topology)};
}

static bool yield(primitive_walk *walk, size_t first, size_t second, size_t third) {
    walk->vertices[0] = index_at(&walk->indices, first);
    walk->vertices[1] = index_at(&walk->indices, second);
    walk->vertices[2] = index_at(&walk->indices, third);
    walk->number++;
    return true;
}

/* Each index from the second or third of its run ends a primitive. The end of the indices acts as
 * one more restart, which closes a loop. */
bool primitives_next_joined(primitive_walk *walk) {
    const index_view *indices = &walk->indices;
    while (walk->at <= indices->count) {
        size_t at = walk->at++;
        size_t start = walk->run_start;
        if (at == indices->count || index_is_restart(indices, index_at(indices, at))) {
            walk->run_start = at + 1;
            if (walk->topology == MS_LINE_LOOP && at - start >= 2) {
                return yield(walk, at - 1, start, start);
            }
        } else if (at - start + 1 < walk->corners) {
            continue;
        } else if (walk->corners == 2) {
            return yield(walk, at - 1, at, at);
        } else if (walk->topology == MS_TRIANGLE_FAN) {
            return yield(walk, start, at - 1, at);
        } else {
            size_t odd = (at - start) % 2;
            return yield(walk, at - 2 + odd, at - 1 - odd, at);
        }
    }
    return false;
}

bool mesh_primitive(const ms_model *model, const mesh *self, size_t number, uint32_t vertices[4]) {
    if (number >= self->info.primitives) {
        return false;
    }
    primitive_walk walk = primitives_begin(model, self);
    if (walk.is_list) {
        walk.at = number * walk.corners;
        walk.number = number - 1;
    }
    while (primitives_next(&walk)) {
        if (walk.number == number) {
            memcpy(vertices, walk.vertices, walk.corners * sizeof *vertices);
            return true;
        }
    }
    return false;
}

bool primitive_is_drawable(const primitive_walk *walk, const mesh *self, const column *positions) {
    if (!primitive_in_range(walk, self->info.vertices)) {
        return false;
    }
    for (size_t i = 0; self->has_bad_positions && i < walk->corners; i++) {
        float position[4];
        column_floats(positions, walk->vertices[i], position, 4);
        if (!dvec3_is_finite((dvec3){position[0], position[1], position[2]}) ||
            !isfinite(position[3])) {
            return false;
        }
    }
    return true;
}

bool mesh_draw_list(const ms_model *model, const mesh *self, draw_list *list, ms_error *error) {
    primitive_walk walk = primitives_begin(model, self);
    size_t pieces = walk.corners == 4 ? 2 : 1;
    size_t capacity = self->info.primitives * pieces;
    *list = (draw_list){.corners = size_min(walk.corners, 3)};
    list->indices = memory_alloc(capacity, list->corners * sizeof(uint32_t));
    list->primitives = memory_alloc(capacity, sizeof(uint32_t));
    if (!list->indices || !list->primitives) {
        free(list->indices);
        free(list->primitives);
        *list = (draw_list){0};
        return fail_memory(error);
    }
    column positions = mesh_column(model, self, "POSITION");
    uint32_t *next = list->indices;
    while (primitives_next(&walk)) {
        if (!primitive_is_drawable(&walk, self, &positions)) {
            continue;
        }
        for (size_t piece = 0; piece < pieces; piece++) {
            for (size_t i = 0; i < list->corners; i++) {
                *next++ = walk.vertices[i == 0 ? 0 : i + piece];
            }
            list->primitives[list->count++] = (uint32_t)walk.number;
        }
    }
    return true;
}
