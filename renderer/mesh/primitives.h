/* Walking a mesh's primitives, whatever its topology and index type. */
#ifndef MESHSCOPE_MESH_PRIMITIVES_H
#define MESHSCOPE_MESH_PRIMITIVES_H

#include "mesh/model.h"

/* A mesh's indices; for an unindexed mesh, the numbers 0, 1, 2, ... */
typedef struct index_view {
    const uint8_t *data; /* null when unindexed */
    ms_type type;
    size_t count;
    bool restarts;
} index_view;

index_view mesh_indices(const ms_model *model, const mesh *self);

static inline uint32_t index_at(const index_view *view, size_t at) {
    if (!view->data) {
        return (uint32_t)at;
    }
    if (view->type == MS_U32) {
        uint32_t index;
        memcpy(&index, view->data + at * sizeof index, sizeof index);
        return index;
    }
    if (view->type == MS_U16) {
        uint16_t index;
        memcpy(&index, view->data + at * sizeof index, sizeof index);
        return index;
    }
    return view->data[at];
}

static inline bool index_is_restart(const index_view *view, uint32_t index) {
    return view->restarts && index == type_max(view->type);
}

/* Vertices in one primitive: 1, 2, 3, or 4 for quads. */
size_t topology_corners(ms_topology topology);
/* Whether each primitive has its own indices: points, lines, triangles and quads. */
bool topology_is_list(ms_topology topology);

/* Primitives come in GL's order and winding. Their vertex numbers may be out of range. */
typedef struct primitive_walk {
    uint32_t vertices[4];
    size_t corners;
    size_t number; /* of the current primitive */

    index_view indices;
    ms_topology topology;
    bool is_list;
    size_t at, run_start;
} primitive_walk;

/* primitive_walk walk = primitives_begin(model, mesh); while (primitives_next(&walk)) { ... } */
primitive_walk primitives_begin(const ms_model *model, const mesh *self);
bool primitives_next_joined(primitive_walk *walk);

static inline bool primitives_next(primitive_walk *walk) {
    if (!walk->is_list) {
        return primitives_next_joined(walk);
    }
    if (walk->at + walk->corners > walk->indices.count) {
        return false;
    }
    for (size_t i = 0; i < walk->corners; i++) {
        walk->vertices[i] = index_at(&walk->indices, walk->at++);
    }
    walk->number++;
    return true;
}

static inline bool primitive_in_range(const primitive_walk *walk, size_t vertex_count) {
    for (size_t i = 0; i < walk->corners; i++) {
        if (walk->vertices[i] >= vertex_count) {
            return false;
        }
    }
    return true;
}

/* Whether every vertex of the primitive exists and has a finite position. */
bool primitive_is_drawable(const primitive_walk *walk, const mesh *self, const column *positions);

/* The vertices of primitive `number`; false past the end. Immediate for list topologies. */
bool mesh_primitive(const ms_model *model, const mesh *self, size_t number, uint32_t vertices[4]);

/* What can be drawn, as plain points, lines or triangles: quads are split along corners 0 and 2,
 * and primitives with a bad index or position are left out. Free both arrays. */
typedef struct draw_list {
    uint32_t *indices;
    uint32_t *primitives; /* the mesh's primitive that each entry came from */
    size_t count, corners;
} draw_list;

bool mesh_draw_list(const ms_model *model, const mesh *self, draw_list *list, ms_error *error);

#endif
