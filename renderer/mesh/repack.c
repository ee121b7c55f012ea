/* Re-packing takes two passes, because meshes share the new buffers: the first decides every
 * mesh's vertices and offsets, and the second fills the buffers. */
#include "base/limits.h"
#include "mesh/vertex_plan.h"

#include <meshscope/repack.h>
#include <stdlib.h>

/* What GL implementations want of offsets and strides. */
enum { GL_ALIGNMENT = 4 };

typedef struct mesh_plan {
    const uint32_t *sources, *destinations; /* as in a vertex_plan; null for stored vertices */
    bool borrows_vertices;                  /* an earlier mesh writes them */
} mesh_plan;

typedef struct repacking {
    const ms_model *from;
    ms_model *to;
    ms_repack_desc desc;
    ms_error *error;
    uint32_t *sharers;
    mesh_plan *plans;
    buffer *buffers; /* the vertex buffers, some perhaps unused, and then the index buffer */
    size_t index_buffer;
} repacking;

static bool keeps_vertex_buffers(const ms_repack_desc *desc) {
    return desc->vertices == MS_VERTICES_STORED && desc->layout == MS_LAYOUT_STORED;
}

static bool add_mark(repacking *self, mesh *into, const char *mark) {
    if (mark && into->info.mark) {
        mark = arena_format(self->to->owner, "%s; %s", into->info.mark, mark);
    }
    into->info.mark = mark;
    return mark || fail_memory(self->error);
}

/* Keeps the way back to the loaded vertices, through any earlier re-packing. */
static bool link_to_loaded(repacking *self, size_t index) {
    const mesh *from = &self->from->meshes[index];
    const mesh_plan *plan = &self->plans[index];
    mesh *into = &self->to->meshes[index];
    into->loaded_vertex = plan->sources;
    into->packed_vertex = plan->destinations;
    if (!from->loaded_vertex) {
        return true;
    }
    size_t loaded_count = self->from->loaded->meshes[index].info.vertices;
    uint32_t *loaded = ARENA_NEW(self->to->owner, uint32_t, into->info.vertices);
    uint32_t *packed = ARENA_NEW(self->to->owner, uint32_t, plan->destinations ? loaded_count : 0);
    if (!loaded || !packed) {
        return fail_memory(self->error);
    }
    column numbers = column_of_numbers(from->loaded_vertex, 1);
    column_gather(&numbers, plan->sources, into->info.vertices, (uint8_t *)loaded, sizeof *loaded);
    into->loaded_vertex = loaded;
    if (plan->destinations) {
        for (size_t i = 0; i < loaded_count; i++) {
            uint32_t between = from->packed_vertex ? from->packed_vertex[i] : NO_ROW;
            packed[i] = between == NO_ROW ? NO_ROW : plan->destinations[between];
        }
        for (size_t i = 0; i < from->info.vertices; i++) {
            packed[from->loaded_vertex[i]] = plan->destinations[i];
        }
        into->packed_vertex = packed;
    }
    return true;
}

static bool carry_morph_targets(repacking *self, mesh *into, const uint32_t *sources) {
    arena *owner = self->to->owner;
    into->targets =
        arena_copy(owner, into->targets, into->info.morph_targets, sizeof(morph_target));
    if (!into->targets) {
        return fail_memory(self->error);
    }
    for (size_t i = 0; i < into->info.morph_targets; i++) {
        morph_target *target = &into->targets[i];
        column *parts[] = {&target->position, &target->normal, &target->tangent};
        for (size_t part = 0; part < COUNT_OF(parts); part++) {
            if (!parts[part]->data) {
                continue;
            }
            size_t stride = cell_size(&parts[part]->info);
            uint8_t *cells = arena_alloc(owner, into->info.vertices, stride);
            if (!cells) {
                return fail_memory(self->error);
            }
            column_gather(parts[part], sources, into->info.vertices, cells, stride);
            parts[part]->data = cells;
            parts[part]->stride = stride;
        }
    }
    return true;
}

static bool make_vertex_plan(repacking *self, const mesh *from, vertex_plan *plan) {
    index_view indices = mesh_indices(self->from, from);
    if (self->desc.vertices == MS_VERTICES_EXPANDED) {
        if (indices.count > LIMIT_VERTICES) {
            return fail(self->error, MS_ERROR_LIMIT,
                        "expanding would make %zu vertices, and the limit is %u", indices.count,
                        LIMIT_VERTICES);
        }
        return vertex_plan_expand(from->info.vertices, &indices, plan, self->error);
    }
    row_set rows;
    column *columns = mesh_vertex_columns(self->from, from, &rows, self->error);
    bool ok =
        columns && vertex_plan_collapse(rows, &indices, &self->desc.progress, plan, self->error);
    free(columns);
    return ok;
}

static bool choose_vertices(repacking *self, size_t index) {
    const mesh *from = &self->from->meshes[index];
    vertex_plan made;
    if (!make_vertex_plan(self, from, &made)) {
        return false;
    }
    arena *owner = self->to->owner;
    bool collapsed = self->desc.vertices == MS_VERTICES_COLLAPSED;
    mesh_plan *plan = &self->plans[index];
    plan->sources = arena_adopt(owner, made.sources);
    plan->destinations = arena_adopt(owner, made.destinations);
    if (!plan->sources || (collapsed && !plan->destinations)) {
        return fail_memory(self->error);
    }
    mesh *into = &self->to->meshes[index];
    into->info.vertices = made.count;
    char count[MS_NUMBER_SIZE];
    return link_to_loaded(self, index) && carry_morph_targets(self, into, plan->sources) &&
           add_mark(self, into,
                    arena_format(owner, "%s from %s vertices", collapsed ? "collapsed" : "expanded",
                                 ms_count_format(from->info.vertices, count)));
}

/* Sets aside `size` bytes of a buffer, and returns their offset. */
static size_t reserve(buffer *within, size_t size, size_t alignment) {
    size_t offset = size_align(within->size, alignment);
    within->size = offset + size;
    return offset;
}

static size_t alignment_of(const ms_attribute_info *attribute) {
    return size_max(type_size(attribute->column.type), GL_ALIGNMENT);
}

static void place_interleaved(repacking *self, mesh *into) {
    buffer record = {0};
    size_t alignment = GL_ALIGNMENT;
    for (size_t i = 0; i < into->info.attributes; i++) {
        ms_attribute_info *attribute = &into->attributes[i];
        attribute->offset =
            reserve(&record, cell_size(&attribute->column), alignment_of(attribute));
        alignment = size_max(alignment, alignment_of(attribute));
    }
    size_t stride = size_align(record.size, alignment);
    size_t start = reserve(&self->buffers[0], stride * into->info.vertices, alignment);
    for (size_t i = 0; i < into->info.attributes; i++) {
        into->attributes[i].buffer = 0;
        into->attributes[i].offset += start;
        into->attributes[i].stride = stride;
    }
}

static void place_in_blocks(repacking *self, mesh *into) {
    for (size_t i = 0; i < into->info.attributes; i++) {
        ms_attribute_info *attribute = &into->attributes[i];
        attribute->buffer = self->desc.layout == MS_LAYOUT_SEPARATE ? i : 0;
        attribute->stride = size_align(cell_size(&attribute->column), GL_ALIGNMENT);
        attribute->offset =
            reserve(&self->buffers[attribute->buffer], attribute->stride * into->info.vertices,
                    alignment_of(attribute));
    }
}

/* Other vertices in the same arrangement: each stream keeps its buffer and its record. */
static void place_as_stored(repacking *self, const mesh *from, mesh *into) {
    for (size_t i = 0; i < from->info.attributes; i++) {
        ms_attribute_info *attribute = &into->attributes[i];
        if (stream_leader(from, i) == i) {
            attribute->stride = stream_stride(attribute);
            attribute->offset =
                reserve(&self->buffers[attribute->buffer], attribute->stride * into->info.vertices,
                        alignment_of(attribute));
        }
    }
    for (size_t i = 0; i < from->info.attributes; i++) {
        size_t leader = stream_leader(from, i);
        into->attributes[i].offset = into->attributes[leader].offset + from->attributes[i].offset -
                                     from->attributes[leader].offset;
    }
}

static bool place_vertices(repacking *self, size_t index) {
    const mesh *from = &self->from->meshes[index];
    mesh *into = &self->to->meshes[index];
    size_t sharer = self->sharers[index];
    if (sharer != index && self->desc.vertices == MS_VERTICES_STORED &&
        meshes_share_attributes(from, &self->from->meshes[sharer])) {
        self->plans[index].borrows_vertices = true;
        into->attributes = self->to->meshes[sharer].attributes;
        return true;
    }
    into->attributes = arena_copy(self->to->owner, from->attributes, from->info.attributes,
                                  sizeof *from->attributes);
    if (!into->attributes) {
        return fail_memory(self->error);
    }
    if (self->desc.layout == MS_LAYOUT_INTERLEAVED) {
        place_interleaved(self, into);
    } else if (self->desc.layout != MS_LAYOUT_STORED) {
        place_in_blocks(self, into);
    } else if (!keeps_vertex_buffers(&self->desc)) {
        place_as_stored(self, from, into);
    }
    return true;
}

/* An index to nothing keeps its value, unless expanding has made a vertex of that number. */
static uint32_t stray_index(uint32_t index, size_t vertex_count) {
    return index < vertex_count ? (uint32_t)vertex_count : index;
}

static uint32_t largest_new_index(const repacking *self, const mesh *from, const mesh *into) {
    index_view indices = mesh_indices(self->from, from);
    if (self->desc.vertices == MS_VERTICES_STORED) {
        return largest_index(&indices);
    }
    if (from->has_bad_indices) {
        return stray_index(largest_index(&indices), into->info.vertices);
    }
    return into->info.vertices ? (uint32_t)into->info.vertices - 1 : 0;
}

static bool needs_indices(const repacking *self, const mesh *from, const mesh *into) {
    if (self->desc.index_type || self->desc.vertices == MS_VERTICES_COLLAPSED) {
        return true;
    }
    /* Expanding leaves nothing to index, unless there are restarts or stray indices. */
    return from->info.index_type &&
           (self->desc.vertices == MS_VERTICES_STORED || into->info.vertices != from->info.indices);
}

static bool choose_index_type(repacking *self, size_t index) {
    const mesh *from = &self->from->meshes[index];
    mesh *into = &self->to->meshes[index];
    ms_type stored = from->info.index_type;
    ms_type asked = self->desc.index_type;
    ms_type type = asked ? asked : stored ? stored : MS_U32;
    uint32_t largest = type == MS_U32 ? 0 : largest_new_index(self, from, into);
    ms_type least = index_type_for(largest, from->info.restarts);
    if (asked && asked < least) {
        return fail(self->error, MS_ERROR_ARGUMENT,
                    "the index type %s is too small: it holds indices up to %u%s, and mesh %zu has "
                    "%u; use %s",
                    ms_type_name(asked), type_max(asked) - from->info.restarts,
                    from->info.restarts ? " beside the restart" : "", index, largest,
                    ms_type_name(least));
    }
    into->info.index_type = type < least ? least : type;
    if (into->info.index_type == stored) {
        return true;
    }
    return add_mark(self, into,
                    stored ? arena_format(self->to->owner, "indices were %s", ms_type_name(stored))
                           : "indices generated");
}

static bool place_indices(repacking *self, size_t index) {
    const mesh *from = &self->from->meshes[index];
    ms_mesh_info *info = &self->to->meshes[index].info;
    if (!needs_indices(self, from, &self->to->meshes[index])) {
        info->index_type = MS_TYPE_NONE;
        info->indices = info->index_buffer = info->index_offset = 0;
        info->restarts = false;
        return true;
    }
    if (!choose_index_type(self, index)) {
        return false;
    }
    info->indices = mesh_indices(self->from, from).count;
    info->index_buffer = self->index_buffer;
    info->index_offset = reserve(&self->buffers[self->index_buffer],
                                 info->indices * type_size(info->index_type), GL_ALIGNMENT);
    return true;
}

static bool plan_mesh(repacking *self, size_t index) {
    static const char *const layout_marks[] = {[MS_LAYOUT_INTERLEAVED] = "re-packed interleaved",
                                               [MS_LAYOUT_PLANAR] = "re-packed planar",
                                               [MS_LAYOUT_SEPARATE] = "re-packed separate"};
    const char *mark = layout_marks[self->desc.layout];
    return (self->desc.vertices == MS_VERTICES_STORED || choose_vertices(self, index)) &&
           place_vertices(self, index) &&
           (!mark || add_mark(self, &self->to->meshes[index], mark)) && place_indices(self, index);
}

static inline void put_index(uint8_t *indices, size_t at, ms_type type, uint32_t index) {
    if (type == MS_U32) {
        memcpy(indices + at * sizeof index, &index, sizeof index);
    } else if (type == MS_U16) {
        uint16_t narrow = (uint16_t)index;
        memcpy(indices + at * sizeof narrow, &narrow, sizeof narrow);
    } else {
        indices[at] = (uint8_t)index;
    }
}

static void write_indices(const repacking *self, size_t mesh_index) {
    const mesh *from = &self->from->meshes[mesh_index];
    const ms_mesh_info info = self->to->meshes[mesh_index].info;
    const mesh_plan plan = self->plans[mesh_index];
    const index_view old = mesh_indices(self->from, from);
    size_t old_vertices = from->info.vertices;
    uint8_t *into = (uint8_t *)self->buffers[self->index_buffer].data + info.index_offset;
    uint32_t expanded = 0;
    for (size_t at = 0; at < info.indices; at++) {
        uint32_t index = index_at(&old, at);
        if (index_is_restart(&old, index)) {
            index = type_max(info.index_type);
        } else if (index >= old_vertices) {
            index = stray_index(index, info.vertices);
        } else if (plan.destinations) {
            prefetch_entry(plan.destinations, old_vertices, &old, at);
            index = plan.destinations[index];
        } else if (plan.sources) {
            index = expanded++;
        }
        put_index(into, at, info.index_type, index);
    }
}

static bool fill_mesh(repacking *self, size_t index) {
    const mesh *from = &self->from->meshes[index];
    const mesh *into = &self->to->meshes[index];
    const mesh_plan *plan = &self->plans[index];
    bool writes_vertices =
        !plan->borrows_vertices && !keeps_vertex_buffers(&self->desc) && into->info.vertices > 0;
    for (size_t i = 0; writes_vertices && i < from->info.attributes; i++) {
        column values = attribute_column(self->from, &from->attributes[i]);
        const ms_attribute_info *place = &into->attributes[i];
        column_gather(&values, plan->sources, into->info.vertices,
                      (uint8_t *)self->buffers[place->buffer].data + place->offset, place->stride);
    }
    if (into->info.indices > 0) {
        write_indices(self, index);
    }
    return true;
}

static bool each_mesh(repacking *self, const char *step, bool (*work)(repacking *, size_t)) {
    size_t count = self->from->info.meshes;
    for (size_t i = 0; i < count; i++) {
        if (!progress_report(&self->desc.progress, step, (double)i / (double)count, self->error) ||
            !work(self, i)) {
            return false;
        }
    }
    return true;
}

static bool allocate_buffers(repacking *self) {
    for (size_t i = 0; i <= self->index_buffer; i++) {
        buffer *made = &self->buffers[i];
        if (i < self->index_buffer && keeps_vertex_buffers(&self->desc)) {
            *made = self->from->buffers[i];
            continue;
        }
        made->data = arena_adopt(self->to->owner, memory_zeroed(made->size, 1));
        if (!made->data) {
            return fail_memory(self->error);
        }
    }
    return true;
}

static void visit_buffer_numbers(repacking *self, size_t *numbers, bool renumber) {
    for (size_t i = 0; i < self->to->info.meshes; i++) {
        mesh *into = &self->to->meshes[i];
        size_t count = self->plans[i].borrows_vertices ? 0 : into->info.attributes;
        for (size_t j = 0; j < count + (into->info.index_type != MS_TYPE_NONE); j++) {
            size_t *number = j < count ? &into->attributes[j].buffer : &into->info.index_buffer;
            if (renumber) {
                *number = numbers[*number];
            } else {
                numbers[*number] = 1;
            }
        }
    }
}

static bool keep_used_buffers(repacking *self) {
    size_t *numbers = memory_zeroed(self->index_buffer + 1, sizeof *numbers);
    if (!numbers) {
        return fail_memory(self->error);
    }
    visit_buffer_numbers(self, numbers, false);
    size_t kept = 0;
    for (size_t i = 0; i <= self->index_buffer; i++) {
        if (numbers[i]) {
            self->buffers[kept] = self->buffers[i];
            numbers[i] = kept++;
        }
    }
    visit_buffer_numbers(self, numbers, true);
    free(numbers);
    self->to->buffers = self->buffers;
    self->to->info.buffers = kept;
    return true;
}

static size_t vertex_buffer_count(const ms_model *model, ms_layout layout) {
    if (layout == MS_LAYOUT_STORED) {
        return model->info.buffers;
    }
    size_t count = 1;
    for (size_t i = 0; layout == MS_LAYOUT_SEPARATE && i < model->info.meshes; i++) {
        count = size_max(count, model->meshes[i].info.attributes);
    }
    return count;
}

static bool repack(repacking *self) {
    self->index_buffer = vertex_buffer_count(self->from, self->desc.layout);
    self->buffers = ARENA_NEW(self->to->owner, buffer, self->index_buffer + 1);
    self->plans = memory_zeroed(self->from->info.meshes, sizeof *self->plans);
    self->sharers = model_vertex_sharers(self->from, self->error);
    bool ok = ((self->buffers && self->plans && self->sharers) || fail_memory(self->error)) &&
              each_mesh(self, "Choosing vertices", plan_mesh) && allocate_buffers(self) &&
              each_mesh(self, "Filling buffers", fill_mesh) && keep_used_buffers(self) &&
              model_finish(self->to, self->error);
    free(self->plans);
    free(self->sharers);
    return ok;
}

static bool desc_is_sound(const ms_repack_desc *desc, ms_error *error) {
    ms_type type = desc->index_type;
    if (type != MS_TYPE_NONE && type != MS_U8 && type != MS_U16 && type != MS_U32) {
        return fail(error, MS_ERROR_ARGUMENT, "indices are u8, u16 or u32, not %s",
                    ms_type_name(type));
    }
    return ((unsigned)desc->vertices <= MS_VERTICES_EXPANDED &&
            (unsigned)desc->layout <= MS_LAYOUT_SEPARATE) ||
           fail(error, MS_ERROR_ARGUMENT, "there is no such layout or choice of vertices");
}

ms_model *ms_model_repack(const ms_model *model, const ms_repack_desc *desc, ms_error *error) {
    repacking self = {.from = model, .desc = desc ? *desc : (ms_repack_desc){0}, .error = error};
    if (!desc_is_sound(&self.desc, error)) {
        return NULL;
    }
    if (keeps_vertex_buffers(&self.desc) && !self.desc.index_type) {
        return ms_model_retain((ms_model *)model);
    }
    self.to = model_derive(model, error);
    if (!self.to || !repack(&self)) {
        error_default_file(error, model->info.input);
        ms_model_release(self.to);
        return NULL;
    }
    return self.to;
}
