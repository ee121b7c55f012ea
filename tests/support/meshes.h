/* Models made from arrays, and seeded random ones. Any failure fails the test. */
#ifndef MESHSCOPE_TESTS_MESHES_H
#define MESHSCOPE_TESTS_MESHES_H

#include "mesh/primitives.h"
#include "support/support.h"

enum { SPEC_ATTRIBUTES = 6 };

typedef struct attribute_spec {
    const char *name;
    ms_type type;
    int components;
    const double *values; /* as stored, vertex by vertex */
    bool normalized;
    size_t padding; /* bytes after it */
} attribute_spec;

/* One mesh, interleaved in buffer 0 without any alignment, with its indices in buffer 1. */
typedef struct mesh_spec {
    ms_topology topology;
    size_t vertices;
    attribute_spec attributes[SPEC_ATTRIBUTES];
    const uint32_t *indices; /* null: unindexed; with `restarts`, UINT32_MAX is one */
    size_t index_count;
    ms_type index_type; /* none: u32 */
    bool restarts;
    const char *format; /* null: "raw" */
} mesh_spec;

#define VALUES(...) ((const double[]){__VA_ARGS__})
#define POSITIONS(...)                                                                             \
    .vertices = COUNT_OF(VALUES(__VA_ARGS__)) / 3,                                                 \
    .attributes[0] = {                                                                             \
        .name = "POSITION", .type = MS_F32, .components = 3, .values = VALUES(__VA_ARGS__)}
#define INDICES(...)                                                                               \
    .indices = (const uint32_t[]){__VA_ARGS__},                                                    \
    .index_count = COUNT_OF(((const uint32_t[]){__VA_ARGS__}))
#define FLOATS(attribute, count, ...)                                                              \
    { .name = (attribute), .type = MS_F32, .components = (count), .values = VALUES(__VA_ARGS__) }

/* Unfinished, so that a test can add to it before it calls finished(). */
ms_model *draft_model(mesh_spec spec);
ms_model *finished(ms_model *draft);
ms_model *made_model(mesh_spec spec);
ms_model *loaded_model(const char *input);
/* Adds a mesh that draws `count` of the first mesh's indices, from `first`. */
void add_sharing_mesh(ms_model *draft, size_t first, size_t count);
/* Gives the first mesh a morph target of positions. */
void add_morph_target(ms_model *draft, const float *displacements);

/* Under 250 indices, of any topology, index type and packing, with repeated and unused vertices. */
ms_model *random_model(uint64_t *seed, bool with_stray_indices);

#endif
