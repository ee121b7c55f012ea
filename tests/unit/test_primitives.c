/* Orders and windings are those of the GL specification's section on primitive types. */
#include "mesh/primitives.h"
#include "support/support.h"

#include <stdio.h>

enum { RESTART = 255, VERTICES = 6 };

static ms_model *model_of(ms_topology topology, const uint8_t *indices, size_t count,
                          const float *positions) {
    ms_error error;
    ms_model *model = model_create("test", "test", &error);
    assert_ok(model, &error);
    const buffer buffers[] = {{(const uint8_t *)positions, sizeof(float) * 3 * VERTICES},
                              {indices, count}};
    const ms_attribute_info position = {.column = {"POSITION", MS_F32, 3, false, NULL},
                                        .stride = 12};
    const mesh only = {.info = {.topology = topology,
                                .vertices = VERTICES,
                                .attributes = 1,
                                .indices = count,
                                .index_type = MS_U8,
                                .index_buffer = 1,
                                .restarts = !topology_is_list(topology),
                                .material = -1},
                       .attributes = arena_copy(model->owner, &position, 1, sizeof position)};
    model->buffers = arena_copy(model->owner, buffers, 2, sizeof *buffers);
    model->meshes = arena_copy(model->owner, &only, 1, sizeof only);
    model->info.buffers = 2;
    model->info.meshes = 1;
    assert_ok(model_finish(model, &error), &error);
    return model;
}

static void walks_every_topology(void **state) {
    (void)state;
    static const float positions[3 * VERTICES];
    static const uint8_t runs[] = {0, 1, 2, 3, RESTART, RESTART, 5, RESTART, 4, 5, 0};
    static const uint8_t list[] = {0, 1, 2, 3, 4};
    static const struct {
        ms_topology topology;
        const char *primitives;
    } cases[] = {{MS_TRIANGLE_STRIP, "012 213 450 "},
                 {MS_TRIANGLE_FAN, "012 023 450 "},
                 {MS_LINE_STRIP, "01 12 23 45 50 "},
                 {MS_LINE_LOOP, "01 12 23 30 45 50 04 "},
                 {MS_TRIANGLES, "012 "},
                 {MS_QUADS, "0123 "},
                 {MS_LINES, "01 23 "},
                 {MS_POINTS, "0 1 2 3 4 "}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bool is_list = topology_is_list(cases[i].topology);
        ms_model *model = model_of(cases[i].topology, is_list ? list : runs,
                                   is_list ? sizeof list : sizeof runs, positions);
        ms_table *table = ms_model_primitive_table(model, 0, NULL);
        char text[64] = "";
        char *end = text;
        for (size_t row = 0; row < table->info.rows; row++) {
            uint32_t vertices[4] = {0};
            assert_true(mesh_primitive(model, model->meshes, row, vertices));
            for (size_t corner = 0; corner < ms_table_cell_length(table, row, 0); corner++) {
                assert_true(vertices[corner] == ms_table_value(table, row, 0, corner, false));
                *end++ = (char)('0' + vertices[corner]);
            }
            *end++ = ' ';
        }
        assert_string_equal(text, cases[i].primitives);
        assert_int_equal(ms_findings_count(model->warnings), 0);
        ms_model_release(model);
        ms_table_release(table);
    }
}

static void reports_flaws_and_leaves_them_out(void **state) {
    (void)state;
    static const float positions[3 * VERTICES] = {0, 0, 0,  1, 0,   0, 1, 2, 0,
                                                  0, 2, -3, 9, NAN, 0, 0, 0, 0};
    static const uint8_t quads[] = {0, 1, 2, 6, 0, 1, 2, 3, 0, 1, 4, 5};
    ms_model *model = model_of(MS_QUADS, quads, sizeof quads, positions);
    assert_int_equal(model->info.totals.triangles, 6);
    assert_true(model->meshes->info.bounds.max[0] == 1 && model->meshes->info.bounds.min[2] == -3);
    assert_int_equal(findings_find(model->warnings, "index-out-of-range")->culprits[0], 0);
    assert_int_equal(findings_find(model->warnings, "non-finite")->culprits[0], 4);

    draw_list list;
    assert_true(mesh_draw_list(model, model->meshes, &list, NULL));
    assert_int_equal(list.count, 2);
    assert_memory_equal(list.indices, ((uint32_t[]){0, 1, 2, 0, 2, 3}), 24);
    assert_memory_equal(list.primitives, ((uint32_t[]){1, 1}), 8);
    free(list.indices);
    free(list.primitives);

    ms_table *primitives = ms_model_primitive_table(model, 0, NULL);
    ms_table *vertices = ms_model_vertex_table(model, 0, NULL, NULL);
    assert_int_equal(ms_table_row_flags(primitives, 0), MS_ROW_OUT_OF_RANGE);
    assert_int_equal(ms_table_row_flags(primitives, 1), 0);
    assert_int_equal(ms_table_row_flags(vertices, 4), MS_ROW_NON_FINITE);
    ms_table_release(primitives);
    ms_table_release(vertices);

    ms_error error;
    model->meshes->attributes->offset = 1;
    assert_false(model_finish(model, &error));
    assert_contains(error.message, "does not fit");
    ms_model_release(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(walks_every_topology),
                                       cmocka_unit_test(reports_flaws_and_leaves_them_out)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
