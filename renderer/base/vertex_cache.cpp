#include "base/vertex_cache.h"

#include <algorithm>
#include <meshoptimizer.h>
#include <new>

bool analyze_vertex_cache(triangle_indices triangles, double *acmr, double *atvr) {
    constexpr unsigned cache_entries = 16;
    try {
        meshopt_VertexCacheStatistics figures = meshopt_analyzeVertexCache(
            triangles.indices, triangles.count, triangles.vertices, cache_entries, 0, 0);
        *acmr = figures.acmr;
        *atvr = figures.atvr;
        return true;
    } catch (const std::bad_alloc &) {
        return false;
    }
}

bool analyze_vertex_fetch(triangle_indices triangles, size_t stride, double *overfetch) {
    try {
        *overfetch = meshopt_analyzeVertexFetch(triangles.indices, triangles.count,
                                                triangles.vertices, std::min<size_t>(stride, 256))
                         .overfetch;
        return true;
    } catch (const std::bad_alloc &) {
        return false;
    }
}
