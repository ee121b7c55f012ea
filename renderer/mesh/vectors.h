/* Cells as vectors. */
#ifndef MESHSCOPE_MESH_VECTORS_H
#define MESHSCOPE_MESH_VECTORS_H

#include "base/transform.h"
#include "mesh/table.h"

/* The first three components as a shader gets them; missing ones are 0. */
static inline dvec3 column_vector(const column *values, size_t row) {
    if (values->info.type == MS_F32 && values->info.components >= 3) {
        float v[3];
        memcpy(v, values->data + row * values->stride, sizeof v);
        return (dvec3){v[0], v[1], v[2]};
    }
    double v[3] = {0};
    for (size_t i = 0; i < size_min((size_t)values->info.components, 3); i++) {
        v[i] = column_decoded(values, row, i);
    }
    return dvec3_load(v);
}

static inline bool has_direction(dvec3 v) {
    return v.x != 0 || v.y != 0 || v.z != 0;
}

#endif
