/* Which vertices a mesh has once it is collapsed or expanded, before any is moved. */
#ifndef MESHSCOPE_MESH_VERTEX_PLAN_H
#define MESHSCOPE_MESH_VERTEX_PLAN_H

#include "mesh/equal_rows.h"
#include "mesh/primitives.h"
#include "mesh/streams.h"

typedef struct vertex_plan {
    size_t count;
    uint32_t *sources;      /* for each new vertex, the old one that it copies */
    uint32_t *destinations; /* when collapsed: for each old vertex, the new one or NO_ROW */
} vertex_plan;

/* Equal vertices merge, in order of first use; those that nothing uses go. */
bool vertex_plan_collapse(row_set vertices, const index_view *indices, const ms_progress *progress,
                          vertex_plan *plan, ms_error *error);
/* A vertex for each index that is in range. */
bool vertex_plan_expand(size_t vertex_count, const index_view *indices, vertex_plan *plan,
                        ms_error *error);
void vertex_plan_free(vertex_plan *plan);

/* All that tells a mesh's vertices apart: its attributes, then its morph targets. `set` views the
 * result, which the caller frees. */
column *mesh_vertex_columns(const ms_model *model, const mesh *self, row_set *set, ms_error *error);

/* Copies the cells of `rows` (null: 0, 1, 2, ...) to `into`, `stride` bytes apart. */
void column_gather(const column *from, const uint32_t *rows, size_t count, uint8_t *into,
                   size_t stride);

/* The smallest unsigned type for indices up to `largest`; a restart takes a value for itself. */
static inline ms_type index_type_for(uint32_t largest, bool restarts) {
    uint64_t needed = (uint64_t)largest + restarts;
    return needed <= UINT8_MAX ? MS_U8 : needed <= UINT16_MAX ? MS_U16 : MS_U32;
}

/* Indices in no useful order miss the cache at every step. This fetches what an array with an entry
 * a vertex holds for an index some way beyond `at`. */
static inline __attribute__((always_inline)) void
prefetch_entry(const uint32_t *entries, size_t count, const index_view *indices, size_t at) {
    enum { AHEAD = 48 };
    if (indices->type == MS_U32 && at + AHEAD < indices->count) {
        __builtin_prefetch(entries + size_min(index_at(indices, at + AHEAD), count));
    }
}

/* Restarts aside; 0 when there is none. */
uint32_t largest_index(const index_view *indices);

#endif
