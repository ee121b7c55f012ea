/* Random glTF meshes in every container must read back byte for byte. */
#include "support/gltf_draft.h"

#include <stdio.h>

enum {
    MOST_ATTRIBUTES = 5,
    MOST_VERTICES = 40,
    MOST_INDICES = 60,
    LARGEST_CELL = 16,
    ROUNDS = 300
};

static const struct {
    int code;
    ms_type type;
} component_types[] = {{GLTF_U8, MS_U8}, {GLTF_U16, MS_U16}, {GLTF_U32, MS_U32},
                       {GLTF_I8, MS_I8}, {GLTF_I16, MS_I16}, {GLTF_F32, MS_F32}};

static const char *const names[MOST_ATTRIBUTES] = {"POSITION", "NORMAL", "TEXCOORD_0", "COLOR_0",
                                                   "_HEAT"};

typedef struct planned_attribute {
    size_t kind, components, size;
    bool normalized;
    size_t view, view_start, offset, stride;
    size_t replaced; /* the row that a sparse accessor replaces, or SIZE_MAX */
    uint8_t cells[MOST_VERTICES][LARGEST_CELL];
} planned_attribute;

typedef struct plan {
    size_t vertices, attribute_count, index_count, index_kind, index_offset, mode;
    planned_attribute attributes[MOST_ATTRIBUTES];
    uint32_t indices[MOST_INDICES];
} plan;

static void fill_randomly(uint64_t *seed, uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)random_next(seed);
    }
}

/* Interleaves attributes `first` to `end` in a view of random bytes, with gaps. */
static void add_vertex_view(uint64_t *seed, gltf_draft *draft, plan *self, size_t first,
                            size_t end) {
    size_t lead = 4 * (size_t)random_below(seed, 3);
    size_t stride = 0;
    for (planned_attribute *at = self->attributes + first; at < self->attributes + end; at++) {
        at->kind = random_below(seed, COUNT_OF(component_types));
        at->components = 1 + random_below(seed, 4);
        at->size = at->components * type_size(component_types[at->kind].type);
        at->normalized = component_types[at->kind].type != MS_F32 && random_below(seed, 2);
        at->offset = lead + stride;
        stride += size_align(at->size, 4) + 4 * (size_t)random_below(seed, 2);
    }
    bool is_packed = end - first == 1 && random_below(seed, 2);
    stride = is_packed ? self->attributes[first].size : stride;
    uint8_t bytes[8 + MOST_VERTICES * MOST_ATTRIBUTES * (LARGEST_CELL + 4)];
    fill_randomly(seed, bytes, lead + self->vertices * stride);
    char more[32];
    snprintf(more, sizeof more, ",'byteStride':%zu", stride);
    size_t start = draft->bytes.length;
    size_t view = draft_view(draft, bytes, lead + self->vertices * stride, is_packed ? "" : more);
    for (planned_attribute *at = self->attributes + first; at < self->attributes + end; at++) {
        at->view = view;
        at->view_start = start;
        at->stride = stride;
        for (size_t row = 0; row < self->vertices; row++) {
            memcpy(at->cells[row], bytes + at->offset + row * stride, at->size);
        }
    }
}

static void add_accessor(uint64_t *seed, gltf_draft *draft, const plan *self,
                         planned_attribute *at) {
    static const char *const shapes[] = {"", "SCALAR", "VEC2", "VEC3", "VEC4"};
    char sparse[256] = "";
    at->replaced = random_below(seed, 5) ? SIZE_MAX : random_below(seed, (uint32_t)self->vertices);
    if (at->replaced != SIZE_MAX) {
        fill_randomly(seed, at->cells[at->replaced], at->size);
        size_t rows = draft_view(draft, &(uint8_t){(uint8_t)at->replaced}, 1, "");
        snprintf(sparse, sizeof sparse,
                 ",'sparse':{'count':1,'indices':{'bufferView':%zu,'componentType':%d},"
                 "'values':{'bufferView':%zu}}",
                 rows, GLTF_U8, draft_view(draft, at->cells[at->replaced], at->size, ""));
    }
    draft_accessor(draft,
                   "'bufferView':%zu,'byteOffset':%zu,'componentType':%d,'normalized':%s,"
                   "'type':'%s','count':%zu%s",
                   at->view, at->offset, component_types[at->kind].code,
                   at->normalized ? "true" : "false", shapes[at->components], self->vertices,
                   sparse);
}

static void add_indices(uint64_t *seed, gltf_draft *draft, plan *self) {
    uint8_t bytes[4 + sizeof self->indices] = {0};
    self->index_kind = random_below(seed, 3);
    self->index_offset = 4 * (size_t)random_below(seed, 2);
    ms_type type = component_types[self->index_kind].type;
    for (size_t i = 0; i < self->index_count; i++) {
        self->indices[i] = random_below(seed, (uint32_t)self->vertices);
        scalar_write(bytes + self->index_offset + i * type_size(type), type, self->indices[i]);
    }
    size_t view =
        draft_view(draft, bytes, self->index_offset + self->index_count * type_size(type), "");
    draft_accessor(
        draft, "'bufferView':%zu,'byteOffset':%zu,'componentType':%d,'type':'SCALAR','count':%zu",
        view, self->index_offset, component_types[self->index_kind].code, self->index_count);
}

static ms_model *write_and_load(uint64_t *seed, gltf_draft *draft, plan *self) {
    self->vertices = 1 + random_below(seed, MOST_VERTICES);
    self->attribute_count = 1 + random_below(seed, MOST_ATTRIBUTES);
    self->index_count = random_below(seed, 4) ? 1 + random_below(seed, MOST_INDICES) : 0;
    self->mode = random_below(seed, 7);
    for (size_t first = 0, end; first < self->attribute_count; first = end) {
        end = first + 1 + random_below(seed, (uint32_t)(self->attribute_count - first));
        add_vertex_view(seed, draft, self, first, end);
    }
    text_buffer json = {0};
    text_append_format(&json, "'meshes':[{'primitives':[{'mode':%zu,'attributes':{", self->mode);
    for (size_t i = 0; i < self->attribute_count; i++) {
        add_accessor(seed, draft, self, &self->attributes[i]);
        size_t backwards = self->attribute_count - 1 - i;
        text_append_format(&json, "%s'%s':%zu", i ? "," : "", names[backwards], backwards);
    }
    text_append(&json, "}");
    if (self->index_count > 0) {
        add_indices(seed, draft, self);
        text_append_format(&json, ",'indices':%zu", self->attribute_count);
    }
    text_append(&json, "}]}]");
    ms_model *model = draft_load(draft, json.data);
    free(json.data);
    return model;
}

static void check_attribute(const ms_model *model, const gltf_draft *draft, const plan *self,
                            size_t index) {
    const planned_attribute *want = &self->attributes[index];
    const ms_attribute_info *got = ms_model_attribute(model, 0, index);
    const ms_table *table = ms_model_file_table(model, index);
    assert_string_equal(got->column.name, names[index]);
    assert_int_equal(got->column.type, component_types[want->kind].type);
    assert_int_equal(got->column.components, want->components);
    assert_int_equal(got->column.normalized, want->normalized);
    assert_int_equal(got->column.mark != NULL, want->replaced != SIZE_MAX);
    if (want->replaced == SIZE_MAX) {
        assert_int_equal(got->offset, want->offset);
        assert_int_equal(got->stride, want->stride);
        assert_int_equal(ms_table_row_place(table, self->vertices - 1).at,
                         draft->binary_offset + want->view_start + want->offset +
                             (self->vertices - 1) * want->stride);
        assert_int_equal(table->info.file == NULL, draft->container == AS_GLB);
    }
    column uploaded = attribute_column(model, got);
    assert_int_equal(table->info.rows, self->vertices);
    for (size_t row = 0; row < self->vertices; row++) {
        assert_memory_equal(column_cell(&uploaded, row), want->cells[row], want->size);
        assert_memory_equal(column_cell(&table->columns[0], row), want->cells[row], want->size);
    }
}

static void check_indices(const ms_model *model, const plan *self) {
    static const char *const modes[] = {"points",    "lines",          "line_loop",   "line_strip",
                                        "triangles", "triangle_strip", "triangle_fan"};
    const ms_mesh_info *info = ms_model_mesh(model, 0);
    assert_string_equal(ms_topology_name(info->topology), modes[self->mode]);
    assert_int_equal(info->indices, self->index_count);
    assert_int_equal(info->index_type,
                     self->index_count > 0 ? component_types[self->index_kind].type : MS_TYPE_NONE);
    assert_int_equal(info->index_offset, self->index_offset);
    ms_table *table = ms_model_index_table(model, 0, NULL);
    for (size_t i = 0; i < self->index_count; i++) {
        assert_near(ms_table_value(table, i, 0, 0, false), self->indices[i], 0);
    }
    ms_table_release(table);
}

static void random_meshes_read_back_exactly(void **state) {
    (void)state;
    uint64_t seed = 2024;
    for (int round = 0; round < ROUNDS; round++) {
        gltf_draft draft = {.container = (gltf_container)(round % 3)};
        plan self = {0};
        ms_model *model = write_and_load(&seed, &draft, &self);
        assert_int_equal(ms_model_mesh(model, 0)->vertices, self.vertices);
        assert_int_equal(ms_model_mesh(model, 0)->attributes, self.attribute_count);
        for (size_t i = 0; i < self.attribute_count; i++) {
            check_attribute(model, &draft, &self, i);
        }
        check_indices(model, &self);
        ms_model_release(model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_meshes_read_back_exactly)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
