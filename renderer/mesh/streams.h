/* How attributes lie in their buffers: which are interleaved, and which meshes share vertices. */
#ifndef MESHSCOPE_MESH_STREAMS_H
#define MESHSCOPE_MESH_STREAMS_H

#include "mesh/model.h"

static inline size_t cell_size(const ms_column_info *info) {
    return type_size(info->type) * (size_t)info->components;
}

/* A stream is a run of records, one a vertex, that holds one attribute or several interleaved. This
 * gives the attribute that begins the record in which `attribute` lies, and so names its stream. */
size_t stream_leader(const mesh *self, size_t attribute);

/* The bytes in a record of the stream that `leader` begins. */
static inline size_t stream_stride(const ms_attribute_info *leader) {
    return size_max(leader->stride, cell_size(&leader->column));
}

/* For each mesh, the first that draws from the very same positions. Free the result. */
uint32_t *model_vertex_sharers(const ms_model *model, ms_error *error);
/* Whether every attribute of one is the same view of the same buffer in the other. */
bool meshes_share_attributes(const mesh *a, const mesh *b);

#endif
