/* Random meshes are written as OBJ, PLY and STL, and every value must come back exactly. The C
 * library prints the numbers and is the reference for reading them. */
#include "support/reading.h"

#include "mesh/primitives.h"

#include <sched.h>
#include <stdio.h>

enum { SMALL_ROUNDS = 60, SMALL_ROWS = 30, BIG_ROWS = 12000, MOST_CORNERS = 6 };

typedef struct writer {
    uint64_t seed;
    text_buffer bytes;
    const char *line_end;
    uint64_t line;
} writer;

static writer begin_writing(uint64_t seed) {
    static const char *const line_ends[] = {"\n", "\r\n", "\r"};
    return (writer){.seed = seed, .line_end = line_ends[seed % 3], .line = 1};
}

static uint32_t pick(writer *self, size_t choices) {
    return random_below(&self->seed, (uint32_t)choices);
}

static void end_line(writer *self) {
    text_append(&self->bytes, self->line_end);
    self->line++;
}

static void put_line(writer *self, const char *text) {
    text_append(&self->bytes, text);
    end_line(self);
}

static double put_random_number(writer *self) {
    static const char *const formats[] = {" %.*f", " %.*f", "\t%.*e", "  %+.*G"};
    char text[64];
    double value = random_between(&self->seed, -1, 1) * pow(10, (double)pick(self, 14) - 4);
    snprintf(text, sizeof text, formats[pick(self, 4)], (int)pick(self, 18), value);
    text_append(&self->bytes, text);
    return strtod(text, NULL);
}

static const ms_model *load_written(writer *self, const char *name, bool skip_rows) {
    const char *path = scratch_bytes(name, self->bytes.data, self->bytes.length);
    return read_path(path, &(ms_load_desc){.skip_file_rows = skip_rows});
}

static void assert_same(double got, double wanted) {
    assert_memory_equal(&got, &wanted, sizeof got);
}

/* As floats, around the mesh's origin if it is a position. */
static void assert_vertex(const ms_model *model, const mesh *self, const char *name, size_t vertex,
                          const double *wanted, size_t count) {
    column cells = mesh_column(model, self, name);
    assert_non_null(cells.data);
    for (size_t i = 0; i < count; i++) {
        double origin = strcmp(name, "POSITION") == 0 ? self->info.origin[i] : 0;
        assert_same(column_value(&cells, vertex, i), (float)(wanted[i] - origin));
    }
}

static void repeat(void (*round)(uint64_t seed, size_t rows)) {
    for (uint64_t seed = 1; seed <= SMALL_ROUNDS; seed++) {
        round(seed, 1 + seed % SMALL_ROWS);
    }
    /* Big ones span many blocks, and are read on all cores and then on one. */
    cpu_set_t all;
    cpu_set_t one;
    assert_int_equal(sched_getaffinity(0, sizeof all, &all), 0);
    CPU_ZERO(&one);
    CPU_SET((size_t)sched_getcpu(), &one);
    for (uint64_t seed = 1; seed <= 4; seed++) {
        round(seed, BIG_ROWS);
    }
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    round(3, BIG_ROWS);
    assert_int_equal(sched_setaffinity(0, sizeof all, &all), 0);
}

typedef struct obj_row {
    double vectors[3][3];   /* v, vt, vn */
    uint32_t corners[3][3]; /* the rows that a face refers to, for v, vt, vn */
    int written[3][3];
    uint64_t line; /* of the v; vt, vn and f follow */
} obj_row;

static const char *const obj_tables[] = {"v", "vt", "vn"};

static void write_obj_row(writer *self, obj_row *row, size_t number, bool by_number) {
    row->line = self->line;
    for (size_t kind = 0; kind < 3; kind++) {
        text_append(&self->bytes, obj_tables[kind]);
        for (size_t i = 0; i < (kind == 1 ? 2U : 3U); i++) {
            row->vectors[kind][i] = put_random_number(self);
        }
        end_line(self);
    }
    text_append(&self->bytes, "f");
    for (size_t corner = 0; corner < 3; corner++) {
        for (size_t kind = 0; kind < 3; kind++) {
            uint32_t target =
                kind > 0 && by_number ? row->corners[0][corner] : pick(self, number + 1);
            bool relative = !by_number && pick(self, 3) == 0;
            row->corners[kind][corner] = target;
            row->written[kind][corner] = (int)target + (relative ? -1 - (int)number : 1);
            text_append_format(&self->bytes, "%c%d", kind ? '/' : ' ', row->written[kind][corner]);
        }
    }
    end_line(self);
}

static void assert_obj_tables(const ms_model *model, const obj_row *rows, size_t count) {
    for (size_t kind = 0; kind < 3; kind++) {
        const ms_table *table = file_table(model, obj_tables[kind]);
        const column *indices = file_column(model, "f", obj_tables[kind]);
        assert_int_equal(table->info.rows, count);
        for (size_t row = 0; row < count; row++) {
            assert_int_equal(ms_table_row_place(table, row).at, rows[row].line + kind);
            for (size_t i = 0; i < 3; i++) {
                assert_same(i < table->info.columns ? ms_table_value(table, row, i, 0, false) : 0,
                            rows[row].vectors[kind][i]);
                assert_same(column_value(indices, row, i), rows[row].written[kind][i]);
            }
        }
    }
}

static void assert_obj_mesh(const ms_model *model, const mesh *self, const obj_row *rows) {
    static const char *const names[] = {"POSITION", "TEXCOORD_0", "NORMAL"};
    const file_link *faces = &self->links[self->link_count - 1];
    for (primitive_walk walk = primitives_begin(model, self); primitives_next(&walk);) {
        const obj_row *face = &rows[file_link_row(faces, walk.number)];
        for (size_t corner = 0; corner < 3; corner++) {
            size_t vertex = walk.vertices[corner];
            assert_int_equal(file_link_row(&self->links[0], vertex), face->corners[0][corner]);
            for (size_t kind = 0; kind < 3; kind++) {
                assert_vertex(model, self, names[kind], vertex,
                              rows[face->corners[kind][corner]].vectors[kind], kind == 1 ? 2 : 3);
            }
        }
    }
}

static void obj_round(uint64_t seed, size_t count) {
    writer self = begin_writing(seed);
    obj_row *rows = memory_zeroed(count, sizeof *rows);
    assert_non_null(rows);
    bool has_groups = seed % 4 >= 2;
    for (size_t i = 0; i < count; i++) {
        if (pick(&self, 10) == 0) {
            text_append_format(&self.bytes, "%s %u", has_groups ? "g" : "#", pick(&self, 300));
            end_line(&self);
        }
        write_obj_row(&self, &rows[i], i, seed % 2 == 0);
    }
    for (int skip_rows = 0; skip_rows < 2; skip_rows++) {
        const ms_model *model = load_written(&self, "a.obj", skip_rows);
        assert_int_equal(model->info.totals.triangles, count);
        if (!skip_rows) {
            assert_obj_tables(model, rows, count);
        }
        for (size_t i = 0; i < model->info.meshes; i++) {
            assert_obj_mesh(model, &model->meshes[i], rows);
        }
        for (size_t i = 0; !has_groups && i < count; i++) {
            assert_vertex(model, model->meshes, "POSITION", i, rows[i].vectors[0], 3);
        }
    }
    free(rows);
    free(self.bytes.data);
}

static void obj_values_come_back(void **state) {
    (void)state;
    repeat(obj_round);
}

enum { PLY_TEXT, PLY_LITTLE, PLY_BIG, PLY_PROPERTIES = 7 };

static const struct {
    ms_type type;
    const char *spellings[2];
} ply_types[] = {{MS_U8, {"uchar", "uint8"}},    {MS_I8, {"char", "int8"}},
                 {MS_U16, {"ushort", "uint16"}}, {MS_I16, {"short", "int16"}},
                 {MS_U32, {"uint", "uint32"}},   {MS_I32, {"int", "int32"}},
                 {MS_F32, {"float", "float32"}}, {MS_F64, {"double", "float64"}}};

typedef struct ply_row {
    double properties[PLY_PROPERTIES];
    double corners[MOST_CORNERS], flag;
    size_t corner_count;
    uint64_t vertex_place, face_place;
} ply_row;

typedef struct ply_plan {
    int encoding;
    const char *names[PLY_PROPERTIES];
    ms_type types[PLY_PROPERTIES], count_type, index_type, flag_type;
    bool only_triangles;
    ply_row *rows;
    size_t count;
} ply_plan;

static ms_type put_type(writer *self, size_t first, size_t end) {
    size_t choice = first + pick(self, end - first);
    text_append_format(&self->bytes, " %s", ply_types[choice].spellings[pick(self, 2)]);
    return ply_types[choice].type;
}

static double random_value(writer *self, ms_type type) {
    uint32_t bits[2] = {random_next(&self->seed), random_next(&self->seed)};
    double value = scalar_read(bits, type);
    return isfinite(value) ? value : 0;
}

static double put_value(writer *self, const ply_plan *plan, ms_type type, double value) {
    char bytes[32];
    if (plan->encoding == PLY_TEXT) {
        snprintf(bytes, sizeof bytes, "%.*g ", type == MS_F32 ? 9 : 17, value);
        text_append(&self->bytes, bytes);
        return value;
    }
    size_t size = type_size(type);
    scalar_write(bytes, type, value);
    for (size_t i = 0; i < size; i++) {
        text_append_n(&self->bytes, &bytes[plan->encoding == PLY_BIG ? size - 1 - i : i], 1);
    }
    return value;
}

static void write_ply_declaration(writer *self, ply_plan *plan, bool of_faces) {
    text_append_format(&self->bytes, "element %s %zu", of_faces ? "face" : "vertex", plan->count);
    end_line(self);
    for (size_t i = 0; !of_faces && i < PLY_PROPERTIES; i++) {
        text_append(&self->bytes, "property");
        bool is_position = plan->names[i][0] >= 'x';
        plan->types[i] = put_type(self, is_position ? 6 : 0, is_position ? 7 : 8);
        text_append_format(&self->bytes, " %s", plan->names[i]);
        end_line(self);
    }
    if (of_faces) {
        text_append(&self->bytes, "property list");
        plan->count_type = put_type(self, 0, 6);
        plan->index_type = put_type(self, plan->count > SMALL_ROWS ? 2 : 0, 6);
        put_line(self, " vertex_indices");
        text_append(&self->bytes, "property");
        plan->flag_type = put_type(self, 0, 8);
        put_line(self, " flag");
    }
}

static void write_ply_rows(writer *self, const ply_plan *plan, bool of_faces) {
    for (ply_row *row = plan->rows; row < plan->rows + plan->count; row++) {
        *(of_faces ? &row->face_place : &row->vertex_place) =
            plan->encoding == PLY_TEXT ? self->line : self->bytes.length;
        for (size_t i = 0; !of_faces && i < PLY_PROPERTIES; i++) {
            ms_type type = plan->types[i];
            row->properties[i] = put_value(self, plan, type, random_value(self, type));
        }
        if (of_faces) {
            row->corner_count = 3 + (plan->only_triangles ? 0 : pick(self, MOST_CORNERS - 2));
            put_value(self, plan, plan->count_type, (double)row->corner_count);
            for (size_t i = 0; i < row->corner_count; i++) {
                row->corners[i] = put_value(self, plan, plan->index_type, pick(self, plan->count));
            }
            row->flag = put_value(self, plan, plan->flag_type, random_value(self, plan->flag_type));
        }
        if (plan->encoding == PLY_TEXT) {
            end_line(self);
        }
    }
}

static void assert_ply_tables(const ms_model *model, const ply_plan *plan) {
    const ms_table *vertices = file_table(model, "vertex");
    const ms_table *faces = file_table(model, "face");
    for (size_t i = 0; i < plan->count; i++) {
        const ply_row *row = &plan->rows[i];
        assert_int_equal(ms_table_row_place(vertices, i).at, row->vertex_place);
        assert_int_equal(ms_table_row_place(faces, i).at, row->face_place);
        for (size_t j = 0; j < PLY_PROPERTIES; j++) {
            assert_same(ms_table_value(vertices, i, j, 0, false), row->properties[j]);
        }
        assert_int_equal(ms_table_cell_length(faces, i, 0), row->corner_count);
        for (size_t j = 0; j < row->corner_count; j++) {
            assert_same(ms_table_value(faces, i, 0, j, false), row->corners[j]);
        }
        assert_same(ms_table_value(faces, i, 1, 0, false), row->flag);
    }
}

static void assert_ply_mesh(const ms_model *model, const ply_plan *plan) {
    const mesh *self = model->meshes;
    for (size_t j = 0; j < PLY_PROPERTIES; j++) {
        int axis = plan->names[j][0] - 'x';
        column cells = mesh_column(model, self, axis >= 0 ? "POSITION" : plan->names[j]);
        assert_int_equal(cells.info.type, plan->types[j]);
        for (size_t i = 0; i < plan->count; i++) {
            assert_same(column_value(&cells, i, axis >= 0 ? (size_t)axis : 0),
                        plan->rows[i].properties[j]);
        }
    }
    assert_int_equal(type_size(self->info.index_type), type_size(plan->index_type));
    primitive_walk walk = primitives_begin(model, self);
    for (const ply_row *row = plan->rows; row < plan->rows + plan->count; row++) {
        for (size_t i = 2; i < row->corner_count; i++) {
            assert_true(primitives_next(&walk));
            assert_int_equal(mesh_place(model, 0, MS_SUBJECT_PRIMITIVE, walk.number).at,
                             row->face_place);
            for (size_t corner = 0; row->corner_count == 3 && corner < 3; corner++) {
                assert_same(walk.vertices[corner], row->corners[corner]);
            }
        }
    }
    assert_false(primitives_next(&walk));
}

static void ply_round(uint64_t seed, size_t count) {
    static const char *const formats[] = {"format ascii 1.0", "format binary_little_endian 1.0",
                                          "format binary_big_endian 1.0"};
    writer self = begin_writing(seed / 3 + 100 * seed);
    ply_plan plan = {.encoding = (int)(seed % 3),
                     .names = {"x", "y", "z", "class", "depth", "label", "quality"},
                     .only_triangles = seed % 2 == 0,
                     .rows = memory_zeroed(count, sizeof(ply_row)),
                     .count = count};
    assert_non_null(plan.rows);
    for (size_t swaps = pick(&self, 4), i = 0; i < swaps; i++) {
        size_t other = pick(&self, PLY_PROPERTIES);
        const char *name = plan.names[i];
        plan.names[i] = plan.names[other];
        plan.names[other] = name;
    }
    bool faces_first = pick(&self, 2);
    put_line(&self, "ply");
    put_line(&self, formats[plan.encoding]);
    write_ply_declaration(&self, &plan, faces_first);
    write_ply_declaration(&self, &plan, !faces_first);
    put_line(&self, "end_header");
    write_ply_rows(&self, &plan, faces_first);
    write_ply_rows(&self, &plan, !faces_first);

    assert_ply_mesh(load_written(&self, "a.ply", true), &plan);
    const ms_model *model = load_written(&self, "a.ply", false);
    assert_ply_mesh(model, &plan);
    assert_ply_tables(model, &plan);
    free(plan.rows);
    free(self.bytes.data);
}

static void ply_values_come_back(void **state) {
    (void)state;
    repeat(ply_round);
}

typedef struct stl_row {
    double vectors[4][3];
    double word;
    uint64_t place;
} stl_row;

static void write_stl_row(writer *self, stl_row *row, bool is_text) {
    static const ply_plan little_endian = {.encoding = PLY_LITTLE};
    row->place = is_text ? self->line : self->bytes.length;
    for (size_t vector = 0; vector < 4; vector++) {
        text_append(&self->bytes, is_text ? (vector == 0 ? "facet normal" : " vertex") : "");
        for (size_t i = 0; i < 3; i++) {
            row->vectors[vector][i] =
                is_text ? put_random_number(self)
                        : put_value(self, &little_endian, MS_F32, random_value(self, MS_F32));
        }
        if (is_text) {
            end_line(self);
        }
        if (is_text && vector % 3 == 0) {
            put_line(self, vector == 0 ? "outer loop" : "endloop endfacet");
        }
    }
    row->word = is_text ? 0 : put_value(self, &little_endian, MS_U16, random_value(self, MS_U16));
}

static void stl_round(uint64_t seed, size_t count) {
    writer self = begin_writing(seed);
    bool is_text = seed % 2 == 1;
    stl_row *rows = memory_zeroed(count, sizeof *rows);
    assert_non_null(rows);
    text_append_format(&self.bytes, "%-80s", "solid random");
    if (is_text) {
        end_line(&self);
    } else {
        put_value(&self, &(ply_plan){.encoding = PLY_LITTLE}, MS_U32, (double)count);
    }
    for (size_t i = 0; i < count; i++) {
        write_stl_row(&self, &rows[i], is_text);
    }
    text_append(&self.bytes, is_text ? "endsolid" : "");

    const ms_model *model = load_written(&self, "a.stl", false);
    const ms_table *table = file_table(model, "facet");
    assert_int_equal(model->info.totals.triangles, count);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(ms_table_row_place(table, i).at, rows[i].place);
        assert_same(is_text ? 0 : ms_table_value(table, i, 4, 0, false), rows[i].word);
        for (size_t j = 0; j < 12; j++) {
            assert_same(ms_table_value(table, i, j / 3, j % 3, false),
                        rows[i].vectors[j / 3][j % 3]);
        }
        for (size_t corner = 0; corner < 3; corner++) {
            size_t vertex = 3 * i + corner;
            assert_vertex(model, model->meshes, "POSITION", vertex, rows[i].vectors[corner + 1], 3);
            assert_vertex(model, model->meshes, "NORMAL", vertex, rows[i].vectors[0], 3);
        }
    }
    free(rows);
    free(self.bytes.data);
}

static void stl_values_come_back(void **state) {
    (void)state;
    repeat(stl_round);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(obj_values_come_back),
        cmocka_unit_test(ply_values_come_back),
        cmocka_unit_test(stl_values_come_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
