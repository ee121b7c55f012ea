/* The links between stages, and the UV layout, on small files. */
#include "support/support.h"

#include <meshscope/query.h>
#include <meshscope/repack.h>
#include <meshscope/uv.h>

/* A quad, which becomes triangles 0 and 1, then a triangle. */
static const char quad_and_triangle[] = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 2 2\nv 0 0 0\n"
                                        "f 1 2 3 4\nf 6 5 2\n";

/* The lower left half of the image, and a small mirrored triangle in its top right corner. */
static const char textured[] = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 0 1 1\n"
                               "vt 0 0\nvt 1 0\nvt 0 1\nvt .875 .875\nvt .625 .875\nvt .875 .625\n"
                               "f 1/1 2/2 3/3\nf 4/4 6/6 5/5\n";

static ms_model *load(const char *input) {
    ms_error error;
    ms_model *model = ms_model_load(input, NULL, &error);
    assert_ok(model, &error);
    return model;
}

static ms_model *repack(ms_model *model, ms_vertices vertices) {
    ms_error error;
    ms_model *packed = ms_model_repack(model, &(ms_repack_desc){.vertices = vertices}, &error);
    assert_ok(packed, &error);
    ms_model_release(model);
    return packed;
}

static size_t table_called(const ms_model *model, const char *name) {
    size_t table = 0;
    while (strcmp(ms_table_describe(ms_model_file_table(model, table))->name, name) != 0) {
        table++;
    }
    return table;
}

/* `expected` has a digit for each item. */
static void expect_list(bool ok, ms_rows *list, const char *expected) {
    assert_true(ok);
    char digits[32] = "";
    for (size_t i = 0; i < list->count; i++) {
        digits[i] = (char)('0' + list->items[i]);
    }
    ms_rows_free(list);
    assert_string_equal(digits, expected);
}

static void expect_rows(const ms_model *model, const char *table, uint32_t item, const char *rows) {
    ms_rows list;
    expect_list(ms_model_rows_of_items(model, 0, table_called(model, table), &item, 1, &list, NULL),
                &list, rows);
}

static void expect_items(const ms_model *model, const char *table, uint32_t row,
                         const char *items) {
    ms_rows list;
    expect_list(ms_model_items_of_rows(model, 0, table_called(model, table), &row, 1, &list, NULL),
                &list, items);
}

static void file_rows_and_items_lead_to_each_other(void **state) {
    (void)state;
    ms_model *model = load(scratch_text("links.obj", quad_and_triangle));
    assert_int_equal(ms_model_file_subject(model, 0, table_called(model, "v")), MS_SUBJECT_VERTEX);
    assert_int_equal(ms_model_file_subject(model, 0, table_called(model, "f")),
                     MS_SUBJECT_PRIMITIVE);
    expect_rows(model, "v", 4, "4");
    expect_rows(model, "v", 6, "");
    expect_rows(model, "f", 1, "0");
    expect_rows(model, "f", 2, "1");
    expect_items(model, "v", 5, "5");
    expect_items(model, "f", 0, "01");
    expect_items(model, "f", 2, "");
    ms_model_release(model);
}

static void links_survive_repacking(void **state) {
    (void)state;
    const char *path = scratch_text("links.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 9 9 9\nv 0 0 0\n"
                                                 "f 3 1 2\nf 5 3 2\n");
    ms_model *model = repack(load(path), MS_VERTICES_COLLAPSED);
    expect_rows(model, "v", 0, "2");
    expect_rows(model, "v", 1, "04");
    expect_items(model, "v", 4, "1");
    expect_items(model, "v", 3, "");
    expect_items(model, "f", 1, "1");
    ms_model_release(model);

    model = repack(load(path), MS_VERTICES_EXPANDED);
    expect_rows(model, "v", 3, "4");
    expect_items(model, "v", 2, "04");
    ms_model_release(model);
}

static void a_triangle_covers_three_rows_of_an_index_accessor(void **state) {
    (void)state;
    const uint8_t bytes[42] = {[36] = 0, 1, 2, 2, 1, 0};
    scratch_bytes("span.bin", bytes, sizeof bytes);
    ms_model *model = load(scratch_text(
        "span.gltf",
        "{\"asset\":{\"version\":\"2.0\"},\"buffers\":[{\"uri\":\"span.bin\",\"byteLength\":42}],"
        "\"bufferViews\":[{\"buffer\":0,\"byteLength\":42}],\"accessors\":["
        "{\"bufferView\":0,\"componentType\":5126,\"count\":3,\"type\":\"VEC3\"},"
        "{\"bufferView\":0,\"byteOffset\":36,\"componentType\":5121,\"count\":6,"
        "\"type\":\"SCALAR\"}],"
        "\"meshes\":[{\"primitives\":[{\"attributes\":{\"POSITION\":0},\"indices\":1}]}]}"));
    expect_rows(model, "accessor1", 1, "345");
    expect_items(model, "accessor1", 2, "0");
    expect_items(model, "accessor0", 2, "2");
    assert_int_equal(ms_model_mesh_of_row(model, 1, 5), 0);
    ms_model_release(model);
}

static void a_row_names_its_mesh(void **state) {
    (void)state;
    ms_model *model = load(scratch_text("two.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 5 5 5\n"
                                                   "o a\nf 1 2 3\no b\nf 1 3 4\n"));
    size_t table = table_called(model, "v");
    assert_int_equal(ms_model_mesh_of_row(model, table, 0), 0);
    assert_int_equal(ms_model_mesh_of_row(model, table, 3), 1);
    assert_int_equal(ms_model_mesh_of_row(model, table, 4), -1);
    assert_int_equal(ms_model_mesh_of_row(model, table_called(model, "f"), 1), 1);
    ms_model_release(model);
}

static void primitives_and_vertices_lead_to_each_other(void **state) {
    (void)state;
    ms_model *model = load(scratch_text("bad.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"
                                                   "f 3 1 2\nf 4 9 3\n"));
    ms_rows list;
    expect_list(ms_model_vertices_of_primitives(model, 0, (uint32_t[]){1, 7}, 2, &list, NULL),
                &list, "23");
    expect_list(ms_model_primitives_of_vertices(model, 0, (uint32_t[]){2}, 1, &list, NULL), &list,
                "01");
    assert_false(ms_model_primitives_of_vertices(model, 1, (uint32_t[]){2}, 1, &list, NULL));
    size_t index = 0;
    assert_true(ms_model_corner_index(model, 0, 1, 2, &index));
    assert_int_equal(index, 5);
    assert_false(ms_model_corner_index(model, 0, 2, 0, &index));
    ms_model_release(model);

    const float zeros[6 * 3] = {0};
    ms_load_desc strip = {.raw = {.layout = "POSITION:f32x3", .topology = MS_TRIANGLE_STRIP}};
    model = ms_model_load(scratch_bytes("strip.bin", zeros, sizeof zeros), &strip, NULL);
    assert_non_null(model);
    expect_list(ms_model_vertices_of_primitives(model, 0, (uint32_t[]){3}, 1, &list, NULL), &list,
                "345");
    expect_list(ms_model_primitives_of_vertices(model, 0, (uint32_t[]){1}, 1, &list, NULL), &list,
                "01");
    ms_model_release(model);
}

enum { SIDE = 32 };
static const ms_uv_view whole_image = {SIDE, SIDE, {0, 0}, {1.0 / SIDE, 1.0 / SIDE}};

static void the_layout_is_drawn_upright(void **state) {
    (void)state;
    ms_model *model = load(scratch_text("uv.obj", textured));
    uint8_t pixels[SIDE][SIDE] = {{0}};
    assert_true(ms_uv_draw(model, NULL, &whole_image, NULL, (uint8_t *)pixels, SIDE, NULL));
    for (size_t i = 0; i < SIDE; i++) {
        assert_int_equal(pixels[i][i], MS_UV_EDGE);
        assert_int_equal(pixels[i][0], MS_UV_EDGE);
    }
    assert_int_equal(pixels[4][24], MS_UV_MIRRORED_EDGE);
    assert_int_equal(pixels[24][8], 0);

    ms_selection selection = {.primitives = (uint32_t[]){0},
                              .primitive_count = 1,
                              .vertices = (uint32_t[]){3, 99},
                              .vertex_count = 2};
    assert_true(ms_uv_draw(model, NULL, &whole_image, &selection, (uint8_t *)pixels, SIDE, NULL));
    assert_int_equal(pixels[24][8], MS_UV_SELECTED_FACE);
    assert_int_equal(pixels[16][24], 0);
    assert_true(pixels[4][28] & MS_UV_SELECTED_VERTEX);

    /* So close that the diagonal is 10^12 pixels long. */
    ms_uv_view close = {SIDE, SIDE, {0.5, 0.5}, {1e-12, 1e-12}};
    memset(pixels, 0, sizeof pixels);
    assert_true(ms_uv_draw(model, NULL, &close, NULL, (uint8_t *)pixels, SIDE, NULL));
    assert_int_equal(pixels[9][9], MS_UV_EDGE);

    ms_error error;
    assert_false(ms_uv_draw(model, &(ms_uv_desc){.attribute = "TEXCOORD_1"}, &close, NULL,
                            (uint8_t *)pixels, SIDE, &error));
    assert_contains(error.message, "no TEXCOORD_1");
    ms_model_release(model);
}

static void picks_and_bounds_follow_the_texture(void **state) {
    (void)state;
    ms_model *model = load(scratch_text("uv.obj", textured));
    ms_uv_hit hit;
    assert_true(ms_uv_pick(model, NULL, &whole_image, 8, 24, 3, &hit, NULL));
    assert_true(hit.has_primitive && hit.primitive == 0 && !hit.has_vertex);
    assert_true(ms_uv_pick(model, NULL, &whole_image, 29, 3, 3, &hit, NULL));
    assert_true(!hit.has_primitive && hit.has_vertex && hit.vertex == 3);
    double uv[2];
    ms_uv_at(model, &whole_image, 8, 24, uv);
    assert_true(uv[0] == 0.25 && uv[1] == 0.25);

    ms_texture texture = {.offset = {1, 0}, .scale = {2, 3}};
    ms_bounds bounds;
    assert_true(ms_uv_bounds(model, &(ms_uv_desc){.texture = &texture}, &bounds, NULL));
    assert_true(bounds.min[0] == 1 && bounds.max[0] == 3);
    assert_true(bounds.min[1] == -2 && bounds.max[1] == 1);
    ms_model_release(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(file_rows_and_items_lead_to_each_other),
        cmocka_unit_test(links_survive_repacking),
        cmocka_unit_test(a_triangle_covers_three_rows_of_an_index_accessor),
        cmocka_unit_test(a_row_names_its_mesh),
        cmocka_unit_test(primitives_and_vertices_lead_to_each_other),
        cmocka_unit_test(the_layout_is_drawn_upright),
        cmocka_unit_test(picks_and_bounds_follow_the_texture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
