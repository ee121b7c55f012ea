/* meshoptimizer's analysers, which throw when memory runs out, behind calls that return false. */
#ifndef MESHSCOPE_BASE_VERTEX_CACHE_H
#define MESHSCOPE_BASE_VERTEX_CACHE_H

#include <meshscope/base.h>

MS_BEGIN_C

typedef struct triangle_indices {
    const uint32_t *indices; /* all in range */
    size_t count, vertices;
} triangle_indices;

bool analyze_vertex_cache(triangle_indices triangles, double *acmr, double *atvr);
/* For records of `stride` bytes; those over 256 are taken as 256. */
bool analyze_vertex_fetch(triangle_indices triangles, size_t stride, double *overfetch);

MS_END_C

#endif
