/* What a mesh's buffers cost, and what re-packing would save. */
#include "base/vertex_cache.h"
#include "mesh/vertex_plan.h"

#include <meshscope/check.h>
#include <stdlib.h>

/* The bytes of an attribute that no other holds; of two that overlap, the earlier has them. */
static size_t own_bytes(const mesh *self, size_t index) {
    const ms_attribute_info *attribute = &self->attributes[index];
    size_t start = attribute->offset;
    size_t end = start + cell_size(&attribute->column);
    for (size_t i = 0; i < self->info.attributes; i++) {
        const ms_attribute_info *other = &self->attributes[i];
        size_t other_end = other->offset + cell_size(&other->column);
        bool earlier =
            other->offset < attribute->offset || (other->offset == attribute->offset && i < index);
        if (earlier && other->buffer == attribute->buffer && other_end > start &&
            stream_leader(self, i) == stream_leader(self, index)) {
            start = size_min(other_end, end);
        }
    }
    return end - start;
}

static void measure_layout(const mesh *self, ms_mesh_stats *stats) {
    size_t held = 0;
    for (size_t i = 0; i < self->info.attributes; i++) {
        stats->bytes_per_vertex +=
            stream_leader(self, i) == i ? stream_stride(&self->attributes[i]) : 0;
        held += own_bytes(self, i);
    }
    stats->padding_per_vertex = stats->bytes_per_vertex - held;
    stats->vertex_bytes = stats->bytes_per_vertex * self->info.vertices;
    stats->padding_bytes = stats->padding_per_vertex * self->info.vertices;
    stats->index_bytes = self->info.indices * type_size(self->info.index_type);
}

/* Each stream is fetched by itself, and counts by its share of the vertex. */
static bool measure_fetch(const mesh *self, triangle_indices triangles, ms_mesh_stats *stats) {
    size_t measured_stride = 0;
    double overfetch = 0;
    for (size_t i = 0; i < self->info.attributes; i++) {
        if (stream_leader(self, i) != i) {
            continue;
        }
        size_t stride = stream_stride(&self->attributes[i]);
        if (stride != measured_stride && !analyze_vertex_fetch(triangles, stride, &overfetch)) {
            return false;
        }
        measured_stride = stride;
        stats->overfetch += overfetch * (double)stride / (double)stats->bytes_per_vertex;
    }
    return true;
}

static bool measure_caches(const ms_model *model, const mesh *self, ms_mesh_stats *stats,
                           ms_error *error) {
    draw_list list;
    if (self->info.totals.triangles == 0) {
        return true;
    }
    if (!mesh_draw_list(model, self, &list, error)) {
        return false;
    }
    free(list.primitives);
    triangle_indices triangles = {list.indices, list.count * 3, self->info.vertices};
    stats->has_cache_figures = list.count > 0;
    bool ok = list.count == 0 || (analyze_vertex_cache(triangles, &stats->acmr, &stats->atvr) &&
                                  measure_fetch(self, triangles, stats));
    free(list.indices);
    return ok || fail_memory(error);
}

static bool measure_savings(const ms_model *model, const mesh *self, const ms_progress *progress,
                            ms_mesh_stats *stats, ms_error *error) {
    index_view indices = mesh_indices(model, self);
    ms_type stored = self->info.index_type;
    if (stored) {
        stats->smallest_index_type = index_type_for(largest_index(&indices), self->info.restarts);
        stats->index_saving =
            stats->index_bytes - indices.count * type_size(stats->smallest_index_type);
    }
    row_set vertices;
    vertex_plan plan;
    column *columns = mesh_vertex_columns(model, self, &vertices, error);
    bool ok = columns && vertex_plan_collapse(vertices, &indices, progress, &plan, error);
    free(columns);
    if (ok) {
        /* Collapsing gives an unindexed mesh u32 indices. */
        stats->collapsed_vertices = plan.count;
        stats->collapse_saving = (int64_t)((vertices.rows - plan.count) * stats->bytes_per_vertex) -
                                 (int64_t)(stored ? 0 : indices.count * sizeof(uint32_t));
        vertex_plan_free(&plan);
    }
    return ok;
}

bool ms_model_mesh_stats(const ms_model *model, size_t mesh_index, const ms_check_desc *desc,
                         ms_mesh_stats *stats, ms_error *error) {
    *stats = (ms_mesh_stats){0};
    if (mesh_index >= model->info.meshes) {
        return fail_at(error, MS_ERROR_ARGUMENT, model->info.input, place_none(),
                       "there is no mesh %zu: the model has %zu", mesh_index, model->info.meshes);
    }
    const mesh *self = &model->meshes[mesh_index];
    const ms_progress *progress = desc ? &desc->progress : NULL;
    measure_layout(self, stats);
    return progress_report(progress, "Measuring caches", -1, error) &&
           measure_caches(model, self, stats, error) &&
           measure_savings(model, self, progress, stats, error);
}
