/* What is worked out once for every model: counts, bounds, and the flaws that limit drawing. */
#include "base/parallel.h"
#include "mesh/model_validate.h"
#include "mesh/primitives.h"

#include <stdlib.h>

enum { SCAN_GRAIN = 1 << 17, INDEX_BLOCK = 64 };

typedef struct scan_result {
    ms_bounds bounds;
    bool has_bad_positions, has_bad_indices;
} scan_result;

typedef struct mesh_scan {
    column positions;
    index_view indices;
    size_t vertices, tasks;
    scan_result results[PARALLEL_MAX];
} mesh_scan;

/* The usual case, written so that it compiles to vector instructions. False if a value is not
 * finite: x * 0 is 0 only for finite x. */
static bool bound_floats(const column *positions, size_t from, size_t to, ms_bounds *bounds) {
    float low[4] = {INFINITY, INFINITY, INFINITY, INFINITY};
    float high[4] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
    float poison[4] = {0};
    for (size_t row = from; row < to; row++) {
        /* The fourth lane belongs to whatever follows, and is ignored. */
        float lanes[4];
        memcpy(lanes, positions->data + row * positions->stride, sizeof lanes);
        for (size_t i = 0; i < 4; i++) {
            low[i] = low[i] < lanes[i] ? low[i] : lanes[i];
            high[i] = high[i] > lanes[i] ? high[i] : lanes[i];
            poison[i] += lanes[i] * 0;
        }
    }
    if (poison[0] + poison[1] + poison[2] != 0) {
        return false;
    }
    bounds_add(bounds, (dvec3){low[0], low[1], low[2]});
    bounds_add(bounds, (dvec3){high[0], high[1], high[2]});
    return true;
}

static void scan_positions(const column *positions, size_t from, size_t to, scan_result *result) {
    bool usual = positions->info.type == MS_F32 && positions->info.components == 3 &&
                 positions->stride >= 3 * sizeof(float);
    /* The last row may have no fourth lane to read. */
    if (usual && to > from && bound_floats(positions, from, to - 1, &result->bounds)) {
        from = to - 1;
    }
    for (size_t row = from; row < to; row++) {
        double value[4] = {0};
        for (size_t i = 0; i < size_min((size_t)positions->info.components, 4); i++) {
            value[i] = column_decoded(positions, row, i);
        }
        if (dvec3_is_finite(dvec3_load(value)) && isfinite(value[3])) {
            bounds_add(&result->bounds, dvec3_load(value));
        } else {
            result->has_bad_positions = true;
        }
    }
}

static bool any_bad_index(const index_view *indices, size_t from, size_t to, size_t vertices) {
    uint32_t limit = (uint32_t)vertices;
    unsigned bad = 0;
    if (indices->type == MS_U32 && !indices->restarts) {
        for (; from + INDEX_BLOCK <= to; from += INDEX_BLOCK) {
            for (size_t i = 0; i < INDEX_BLOCK; i++) {
                uint32_t index;
                memcpy(&index, indices->data + (from + i) * sizeof index, sizeof index);
                bad |= index >= limit;
            }
        }
    }
    for (; from < to; from++) {
        uint32_t index = index_at(indices, from);
        bad |= index >= limit && !index_is_restart(indices, index);
    }
    return bad;
}

static void scan_share(void *context, size_t task) {
    mesh_scan *scan = context;
    scan_result result = {0};
    if (scan->positions.data) {
        scan_positions(&scan->positions, parallel_split(scan->vertices, scan->tasks, task),
                       parallel_split(scan->vertices, scan->tasks, task + 1), &result);
    }
    if (scan->indices.data) {
        size_t count = scan->indices.count;
        result.has_bad_indices =
            any_bad_index(&scan->indices, parallel_split(count, scan->tasks, task),
                          parallel_split(count, scan->tasks, task + 1), scan->vertices);
    }
    scan->results[task] = result;
}

static void scan_mesh(const ms_model *model, mesh *self) {
    mesh_scan scan = {.positions = mesh_column(model, self, "POSITION"),
                      .indices = mesh_indices(model, self),
                      .vertices = self->info.vertices,
                      .tasks = parallel_tasks(self->info.vertices, SCAN_GRAIN)};
    parallel_run(scan.tasks, scan_share, &scan);
    self->info.bounds = (ms_bounds){0};
    self->has_bad_indices = self->has_bad_positions = false;
    for (size_t task = 0; task < scan.tasks; task++) {
        bounds_merge(&self->info.bounds, &scan.results[task].bounds);
        self->has_bad_indices |= scan.results[task].has_bad_indices;
        self->has_bad_positions |= scan.results[task].has_bad_positions;
    }
}

static void count_mesh(const ms_model *model, mesh *self) {
    ms_mesh_info *info = &self->info;
    primitive_walk walk = primitives_begin(model, self);
    info->primitives = walk.is_list ? walk.indices.count / walk.corners : 0;
    while (!walk.is_list && primitives_next(&walk)) {
        info->primitives++;
    }
    info->totals =
        (ms_totals){.vertices = info->vertices,
                    .points = walk.corners == 1 ? info->primitives : 0,
                    .lines = walk.corners == 2 ? info->primitives : 0,
                    .triangles = walk.corners > 2 ? info->primitives * (walk.corners - 2) : 0,
                    .bytes = info->indices * type_size(info->index_type)};
    for (size_t i = 0; i < info->attributes; i++) {
        const ms_column_info *shape = &self->attributes[i].column;
        info->totals.bytes += info->vertices * type_size(shape->type) * (size_t)shape->components;
    }
}

typedef struct culprit_list {
    uint32_t *items;
    size_t count, capacity;
} culprit_list;

static bool add_culprit(culprit_list *list, size_t item, ms_error *error) {
    if (!ARRAY_RESERVE(list->items, list->capacity, list->count + 1)) {
        return fail_memory(error);
    }
    list->items[list->count++] = (uint32_t)item;
    return true;
}

static ms_finding mesh_flaw(const ms_model *model, size_t index, const char *code,
                            ms_subject subject, const culprit_list *culprits) {
    return (ms_finding){.code = code,
                        .severity = MS_ERROR,
                        .file = model->info.input,
                        .place = culprits->count > 0
                                     ? mesh_place(model, index, subject, culprits->items[0])
                                     : place_none(),
                        .mesh = (int)index,
                        .count = culprits->count,
                        .subject = subject,
                        .culprits = culprits->items,
                        .culprit_count = culprits->count};
}

static bool warn_of_indices(ms_model *model, size_t index, ms_error *error) {
    const mesh *self = &model->meshes[index];
    size_t vertices = self->info.vertices;
    culprit_list culprits = {0};
    bool ok = true;
    primitive_walk walk = primitives_begin(model, self);
    while (ok && primitives_next(&walk)) {
        ok = primitive_in_range(&walk, vertices) || add_culprit(&culprits, walk.number, error);
    }
    ms_finding flaw =
        mesh_flaw(model, index, "index-out-of-range", MS_SUBJECT_PRIMITIVE, &culprits);
    flaw.effect =
        "GL would read past the vertex buffer. These primitives are left out of the draw.";
    if (ok && culprits.count == 0) {
        ok = findings_add_format(model->warnings, flaw, error,
                                 "an index that is part of no whole primitive is beyond the %zu "
                                 "vertices of mesh %zu",
                                 vertices, index);
    } else if (ok) {
        ok = findings_add_format(model->warnings, flaw, error,
                                 "%zu %s an index beyond the %zu vertices of mesh %zu, first "
                                 "primitive %u",
                                 culprits.count,
                                 culprits.count == 1 ? "primitive has" : "primitives have",
                                 vertices, index, culprits.items[0]);
    }
    free(culprits.items);
    return ok;
}

static bool warn_of_positions(ms_model *model, size_t index, ms_error *error) {
    const mesh *self = &model->meshes[index];
    column positions = mesh_column(model, self, "POSITION");
    culprit_list culprits = {0};
    bool ok = true;
    for (size_t row = 0; ok && row < self->info.vertices; row++) {
        bool finite = true;
        for (size_t i = 0; i < (size_t)positions.info.components; i++) {
            finite &= isfinite(column_value(&positions, row, i)) != 0;
        }
        ok = finite || add_culprit(&culprits, row, error);
    }
    if (ok && culprits.count > 0) {
        ms_finding flaw = mesh_flaw(model, index, "non-finite", MS_SUBJECT_VERTEX, &culprits);
        flaw.effect = "Primitives that use these vertices are left out of the draw.";
        ok = findings_add_format(
            model->warnings, flaw, error,
            "%zu %s a NaN or infinite POSITION in mesh %zu, first vertex %u", culprits.count,
            culprits.count == 1 ? "vertex has" : "vertices have", index, culprits.items[0]);
    }
    free(culprits.items);
    return ok;
}

static bool warn_of_invisible_materials(ms_model *model, ms_error *error) {
    /* A reader that warned knew the line. */
    bool warned = findings_find(model->warnings, "zero-opacity") != NULL;
    for (size_t i = 0; !warned && i < model->info.materials; i++) {
        const ms_material *material = &model->materials[i];
        bool ignores_alpha =
            material->shading != MS_SHADING_PHONG && material->alpha_mode == MS_ALPHA_OPAQUE;
        ms_finding flaw = {.code = "zero-opacity",
                           .severity = MS_WARNING,
                           .effect = "With blending on, whatever uses it is invisible.",
                           .file = model->info.input,
                           .mesh = -1};
        if (material->opacity <= 0 && !ignores_alpha &&
            !findings_add_format(model->warnings, flaw, error, "material %zu \"%s\" has opacity 0",
                                 i, material->name)) {
            return false;
        }
    }
    return true;
}

static bool place_every_mesh(ms_model *model, ms_error *error) {
    model->nodes = ARENA_NEW(model->owner, node, 1);
    model->instances = ARENA_NEW(model->owner, ms_instance_info, model->info.meshes);
    if (!model->nodes || !model->instances) {
        return fail_memory(error);
    }
    model->nodes[0] = node_default();
    model->info.nodes = 1;
    for (size_t i = 0; i < model->info.meshes; i++) {
        model->instances[i] = (ms_instance_info){.mesh = i, .skin = -1};
    }
    model->info.instances = model->info.meshes;
    return true;
}

/* A derived model shares these arrays, but its names were filled in already. */
static void name_the_nameless(ms_model *model) {
    for (size_t i = 0; i < model->info.meshes; i++) {
        if (!model->meshes[i].info.name) {
            model->meshes[i].info.name = "";
        }
    }
    for (size_t i = 0; i < model->info.materials; i++) {
        if (!model->materials[i].name) {
            model->materials[i].name = "";
        }
    }
}

void totals_add(ms_totals *sum, const ms_totals *more) {
    sum->vertices += more->vertices;
    sum->points += more->points;
    sum->lines += more->lines;
    sum->triangles += more->triangles;
    sum->bytes += more->bytes;
}

bool model_finish(ms_model *model, ms_error *error) {
    bool ok =
        (model->info.nodes > 0 || place_every_mesh(model, error)) && model_validate(model, error);
    name_the_nameless(model);
    model->info.totals = (ms_totals){0};
    for (size_t i = 0; ok && i < model->info.meshes; i++) {
        mesh *self = &model->meshes[i];
        scan_mesh(model, self);
        count_mesh(model, self);
        totals_add(&model->info.totals, &self->info.totals);
        ok = (!self->has_bad_indices || warn_of_indices(model, i, error)) &&
             (!self->has_bad_positions || warn_of_positions(model, i, error));
    }
    /* Meshes may share bytes, and buffers hold padding. */
    model->info.totals.bytes = 0;
    for (size_t i = 0; i < model->info.buffers; i++) {
        model->info.totals.bytes += model->buffers[i].size;
    }
    if (!ok || !warn_of_invisible_materials(model, error)) {
        error_default_file(error, model->info.input);
        return false;
    }
    return true;
}
