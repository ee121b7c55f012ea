/* What is wrong with a model's meshes, and what their buffers cost. */
#ifndef MESHSCOPE_CHECK_H
#define MESHSCOPE_CHECK_H

#include <meshscope/model.h>

MS_BEGIN_C

typedef struct ms_check_desc {
    ms_progress progress;
} ms_check_desc;

/* Every flaw, the load's warnings included: errors first, then warnings, then notes, each by mesh.
 * A finding has all its culprits, numbered as in this model's GPU stage. Its count is that of its
 * culprits, except for the codes about edges, which count edges and list the primitives along them.
 * The caller owns the result. Any thread. */
ms_findings *ms_model_check(const ms_model *model, const ms_check_desc *desc, ms_error *error);

/* Sizes are bytes. */
typedef struct ms_mesh_stats {
    size_t bytes_per_vertex;   /* padding included */
    size_t padding_per_vertex; /* within the stride, but in no attribute */
    uint64_t vertex_bytes, padding_bytes, index_bytes;

    bool has_cache_figures; /* the next three need triangles or quads that can be drawn */
    double acmr;            /* vertices shaded per triangle with a cache of 16: 0.5 to 3 */
    double atvr;            /* times that each used vertex is shaded: 1 at best */
    double overfetch;       /* bytes fetched over bytes of used vertices: 1 at best */

    ms_type smallest_index_type; /* none when unindexed */
    uint64_t index_saving;       /* with that type */
    size_t collapsed_vertices;
    int64_t collapse_saving; /* negative when the new indices outweigh the vertices saved */
} ms_mesh_stats;

/* Takes time in proportion to the mesh, so it belongs off a UI thread. Any thread. */
bool ms_model_mesh_stats(const ms_model *model, size_t mesh, const ms_check_desc *desc,
                         ms_mesh_stats *stats, ms_error *error);

MS_END_C

#endif
