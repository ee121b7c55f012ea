#include "support/meshes.h"

#include <meshscope/builder.h>
#include <meshscope/check.h>
#include <meshscope/repack.h>
#include <unistd.h>

static ms_builder *begun(ms_topology topology) {
    ms_error error;
    ms_builder *builder = ms_builder_create(&error);
    assert_ok(builder, &error);
    ms_builder_begin(builder, topology);
    return builder;
}

static void add_vertices(ms_builder *builder, int count) {
    for (int i = 0; i < count; i++) {
        ms_builder_vertex(builder, (float)i, (float)(i % 2), 0);
    }
}

/* Destroys the builder, which the model must outlive. */
static ms_model *ended(ms_builder *builder) {
    ms_error error;
    assert_ok(ms_builder_end(builder, &error), &error);
    ms_model *model = ms_builder_model(builder, &error);
    assert_ok(model, &error);
    ms_builder_destroy(builder);
    return model;
}

static void assert_indices(const ms_model *model, const uint32_t *wanted, size_t count) {
    index_view indices = mesh_indices(model, model->meshes);
    assert_int_equal(indices.count, count);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(index_at(&indices, i), wanted[i]);
    }
}

#define ASSERT_INDICES(model, ...)                                                                 \
    assert_indices(model, (const uint32_t[]){__VA_ARGS__}, COUNT_OF(((uint32_t[]){__VA_ARGS__})))

static double value_at(const ms_model *model, const char *name, size_t row, size_t component) {
    column values = mesh_column(model, model->meshes, name);
    return column_value(&values, row, component);
}

static void test_every_topology_counts_its_primitives(void **state) {
    (void)state;
    /* Two runs of 12 vertices. */
    const size_t primitives[] = {
        [MS_TRIANGLES] = 8,   [MS_TRIANGLE_STRIP] = 20, [MS_TRIANGLE_FAN] = 20,
        [MS_QUADS] = 6,       [MS_POINTS] = 24,         [MS_LINES] = 12,
        [MS_LINE_STRIP] = 22, [MS_LINE_LOOP] = 24,      [MS_QUAD_STRIP] = 10};
    for (size_t topology = 0; topology < COUNT_OF(primitives); topology++) {
        ms_builder *builder = begun((ms_topology)topology);
        add_vertices(builder, 12);
        ms_builder_restart(builder);
        add_vertices(builder, 12);
        ms_model *model = ended(builder);
        assert_int_equal(model->meshes->info.vertices, 24);
        assert_int_equal(model->meshes->info.primitives, primitives[topology]);
        ms_model_release(model);
    }
}

static void test_quad_strips_become_quads_in_gl_order(void **state) {
    (void)state;
    ms_builder *builder = begun(MS_QUAD_STRIP);
    add_vertices(builder, 6);
    ms_builder_restart(builder);
    add_vertices(builder, 4);
    ms_model *model = ended(builder);
    assert_int_equal(model->meshes->info.topology, MS_QUADS);
    ASSERT_INDICES(model, 0, 1, 3, 2, 2, 3, 5, 4, 6, 7, 9, 8);
    ms_model_release(model);
}

static void test_restarts_stand_only_between_runs(void **state) {
    (void)state;
    ms_builder *builder = begun(MS_LINE_STRIP);
    ms_builder_collapse(builder, true);
    for (int run = 0; run < 2; run++) {
        ms_builder_restart(builder);
        ms_builder_restart(builder);
        add_vertices(builder, 2 + run);
    }
    ms_builder_repeat(builder, 2);
    ms_builder_restart(builder);
    ms_model *model = ended(builder);
    ASSERT_INDICES(model, 0, 1, UINT32_MAX, 0, 1, 2, 0);
    ms_model_release(model);
}

static void test_attributes_given_late_have_initial_values_before(void **state) {
    (void)state;
    ms_builder *builder = begun(MS_POINTS);
    ms_builder_vertex(builder, 1, 2, 3);
    ms_builder_texcoord(builder, 0.25F, 0.5F);
    ms_builder_vertex(builder, 4, 5, 6);
    ms_builder_color(builder, 0, 0.5F, 0);
    ms_builder_vertex(builder, 7, 8, 9);
    ms_builder_normal(builder, 1, 0, 0); /* no vertex follows it */
    ms_model *model = ended(builder);
    const float wanted[3][8] = {{1, 2, 3, 1, 1, 1, 0, 0},
                                {4, 5, 6, 1, 1, 1, 0.25F, 0.5F},
                                {7, 8, 9, 0, 0.5F, 0, 0.25F, 0.5F}};
    assert_int_equal(model->buffers[0].size, sizeof wanted);
    assert_memory_equal(model->buffers[0].data, wanted, sizeof wanted);
    assert_null(mesh_attribute(model->meshes, "NORMAL"));
    assert_near(value_at(model, "TEXCOORD_0", 2, 1), 0.5, 0);
    ms_model_release(model);
}

static void test_begin_starts_afresh(void **state) {
    (void)state;
    ms_builder *builder = begun(MS_TRIANGLES);
    ms_builder_color(builder, 1, 0, 0);
    add_vertices(builder, 3);
    assert_true(ms_builder_end(builder, NULL));
    ms_model *first = ms_builder_model(builder, NULL);
    ms_builder_begin(builder, MS_LINES);
    assert_null(ms_builder_model(builder, NULL));
    add_vertices(builder, 2);
    ms_model *second = ended(builder);
    assert_int_equal(second->meshes->info.attributes, 1);
    ASSERT_INDICES(second, 0, 1);
    ASSERT_INDICES(first, 0, 1, 2);
    ms_model_release(first);
    ms_model_release(second);
}

static void assert_end_fails(ms_builder *builder, const char *cause) {
    ms_error error;
    assert_false(ms_builder_end(builder, &error));
    assert_int_equal(error.code, MS_ERROR_ARGUMENT);
    assert_contains(error.message, cause);
}

static void test_misuse_is_reported_at_the_end(void **state) {
    (void)state;
    ms_builder *builder = begun(MS_TRIANGLES);
    assert_end_fails(builder, "no vertex");
    assert_end_fails(builder, "without being begun");
    const struct {
        ms_topology topology;
        int vertices;
    } short_runs[] = {
        {MS_TRIANGLES, 4}, {MS_TRIANGLE_FAN, 2}, {MS_LINE_LOOP, 1}, {MS_QUAD_STRIP, 5}};
    for (size_t i = 0; i < COUNT_OF(short_runs); i++) {
        ms_builder_begin(builder, short_runs[i].topology);
        add_vertices(builder, short_runs[i].vertices);
        ms_builder_restart(builder);
        add_vertices(builder, 12);
        assert_end_fails(builder, "incomplete");
    }
    ms_builder_begin(builder, MS_POINTS);
    ms_builder_repeat(builder, 0);
    assert_end_fails(builder, "cannot be repeated");
    ms_builder_begin(builder, (ms_topology)99);
    add_vertices(builder, 3);
    assert_end_fails(builder, "no topology");
    assert_false(ms_builder_print(builder, NULL, stdout, NULL));
    ms_builder_destroy(builder);
}

static void test_print_goes_to_standard_error_without_a_file(void **state) {
    (void)state;
    ms_builder *builder = begun(MS_QUADS);
    add_vertices(builder, 4);
    assert_true(ms_builder_end(builder, NULL));
    const char *path = scratch_path("stderr.txt");
    FILE *capture = fopen(path, "w");
    int saved = dup(STDERR_FILENO);
    dup2(fileno(capture), STDERR_FILENO);
    bool printed = ms_builder_print(builder, "One quad", NULL, NULL);
    dup2(saved, STDERR_FILENO);
    close(saved);
    fclose(capture);
    char *text = ms_file_read_text(path, NULL);
    assert_true(printed);
    assert_contains(text, "One quad");
    assert_contains(text, "Drawing 4 points");
    assert_contains(text, "Drawing 4 array elements:");
    free(text);
    ms_builder_destroy(builder);
}

static void test_color_cube_is_the_reference(void **state) {
    (void)state;
    const int corners[] = {0, 2, 3, 1, 4, 5, 7, 6, 1, 3, 7, 5, 0, 4, 6, 2, 2, 6, 7, 3, 0, 1, 5, 4};
    ms_model *cube = loaded_model("builtin:color-cube");
    assert_int_equal(cube->meshes->info.attributes, 2);
    assert_int_equal(cube->meshes->info.vertices, 24);
    for (size_t i = 0; i < 3 * COUNT_OF(corners); i++) {
        int bit = corners[i / 3] >> i % 3 & 1;
        assert_near(value_at(cube, "POSITION", i / 3, i % 3), bit ? 1 : -1, 0);
        assert_near(value_at(cube, "COLOR_0", i / 3, i % 3), bit, 0);
    }
    ms_model *collapsed =
        ms_model_repack(cube, &(ms_repack_desc){.vertices = MS_VERTICES_COLLAPSED}, NULL);
    assert_int_equal(collapsed->meshes->info.vertices, 8);
    ASSERT_INDICES(collapsed, 0, 1, 2, 3, 4, 5, 6, 7, 3, 2, 6, 5, 0, 4, 7, 1, 1, 7, 6, 2, 0, 3, 5,
                   4);
    ms_model_release(collapsed);
    ms_model_release(cube);
}

static void assert_shape_is_sound(const ms_shape_info *shape, int n, int m) {
    char input[64];
    snprintf(input, sizeof input, shape->axes[0] ? "builtin:%s:%dx%d" : "builtin:%s", shape->name,
             n, m);
    bool closed = strstr("color-cube sphere torus", shape->name) != NULL;
    ms_model *model = loaded_model(input);
    ms_findings *findings = ms_model_check(model, NULL, NULL);
    assert_non_null(findings);
    for (size_t i = 0; i < ms_findings_count(findings); i++) {
        const ms_finding *finding = ms_findings_at(findings, i);
        if (strcmp(finding->code, "duplicate-vertex") != 0 &&
            (closed || strcmp(finding->code, "open-edge") != 0)) {
            fail_msg("%s: %s", input, finding->message);
        }
    }
    ms_findings_destroy(findings);
    ms_model_release(model);
}

static void test_shapes_pass_the_check_at_any_resolution(void **state) {
    (void)state;
    size_t count = 0;
    for (const ms_shape_info *shape; (shape = ms_shape_at(count)); count++) {
        assert_shape_is_sound(shape, shape->resolution[0], shape->resolution[1]);
        assert_shape_is_sound(shape, shape->least[0], shape->most[1]);
        assert_shape_is_sound(shape, shape->most[0] > 500 ? shape->most[0] : 50, shape->least[1]);
        for (int i = 0; i < 36; i++) {
            assert_shape_is_sound(shape, shape->least[0] + i % 6, shape->least[1] + i / 6);
        }
    }
    assert_int_equal(count, 9);
}

static void test_resolutions_give_the_counts_that_they_name(void **state) {
    (void)state;
    const struct {
        const char *input;
        ms_totals totals;
    } shapes[] = {{"builtin:cube", {.vertices = 24, .triangles = 12}},
                  {"builtin:quad", {.vertices = 4, .triangles = 2}},
                  {"builtin:plane:3x5", {.vertices = 4 * 6, .triangles = 2 * 3 * 5}},
                  {"builtin:torus:4x5", {.vertices = 5 * 6, .triangles = 2 * 4 * 5}},
                  {"builtin:sphere:8x4", {.vertices = 9 * 3 + 2 * 8, .triangles = 2 * 8 * 3}},
                  {"builtin:grid:2x3", {.vertices = 2 * (2 + 3), .lines = 3 + 4}},
                  {"builtin:points:2X3", {.vertices = 6, .points = 6}},
                  {"builtin:strips:4x3", {.vertices = 2 * 4 * 2, .triangles = 2 * 3 * 2}}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        ms_model *model = loaded_model(shapes[i].input);
        ms_totals totals = model->info.totals;
        totals.bytes = 0;
        assert_memory_equal(&totals, &shapes[i].totals, sizeof totals);
        ms_model_release(model);
    }
}

static void test_a_million_points_in_strips_collapse(void **state) {
    (void)state;
    ms_model *strips = loaded_model("builtin:strips:1000x1000");
    ms_model *collapsed =
        ms_model_repack(strips, &(ms_repack_desc){.vertices = MS_VERTICES_COLLAPSED}, NULL);
    assert_int_equal(strips->info.totals.vertices, 999 * 2000);
    assert_int_equal(collapsed->info.totals.vertices, 1000000);
    assert_int_equal(collapsed->info.totals.triangles, 2 * 999 * 999);
    ms_model_release(collapsed);
    ms_model_release(strips);
}

static void test_bad_shape_names_and_resolutions_say_what_would_do(void **state) {
    (void)state;
    const char *const refusals[][2] = {{"builtin:teapot", "cube, sphere, torus"},
                                       {"builtin:", "color-cube"},
                                       {"builtin:sphere:", "NxM"},
                                       {"builtin:sphere:8", "sphere:48x24"},
                                       {"builtin:sphere:8x-4", "NxM"},
                                       {"builtin:sphere:8x4x2", "NxM"},
                                       {"builtin:sphere:2x4", "3 to 10000 segments"},
                                       {"builtin:plane:99999999999999999999x1", "1 to 10000"},
                                       {"builtin:torus:10000x10000", "limit"},
                                       {"builtin:color-cube:2x2", "no resolution"}};
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        ms_error error;
        assert_null(ms_model_load(refusals[i][0], NULL, &error));
        assert_contains(error.message, refusals[i][1]);
        assert_string_equal(error.file, refusals[i][0]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_topology_counts_its_primitives),
        cmocka_unit_test(test_quad_strips_become_quads_in_gl_order),
        cmocka_unit_test(test_restarts_stand_only_between_runs),
        cmocka_unit_test(test_attributes_given_late_have_initial_values_before),
        cmocka_unit_test(test_begin_starts_afresh),
        cmocka_unit_test(test_misuse_is_reported_at_the_end),
        cmocka_unit_test(test_print_goes_to_standard_error_without_a_file),
        cmocka_unit_test(test_color_cube_is_the_reference),
        cmocka_unit_test(test_shapes_pass_the_check_at_any_resolution),
        cmocka_unit_test(test_resolutions_give_the_counts_that_they_name),
        cmocka_unit_test(test_a_million_points_in_strips_collapse),
        cmocka_unit_test(test_bad_shape_names_and_resolutions_say_what_would_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
