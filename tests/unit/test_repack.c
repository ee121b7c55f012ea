#include "mesh/streams.h"
#include "support/meshes.h"

#include <meshscope/check.h>
#include <meshscope/repack.h>

static ms_model *repacked(const ms_model *model, ms_repack_desc desc) {
    ms_error error;
    ms_model *result = ms_model_repack(model, &desc, &error);
    assert_ok(result, &error);
    return result;
}

static bool same_vertex(const ms_model *a, size_t in_a, const ms_model *b, size_t in_b) {
    for (size_t i = 0; i < a->meshes->info.attributes; i++) {
        column x = attribute_column(a, &a->meshes->attributes[i]);
        column y = attribute_column(b, &b->meshes->attributes[i]);
        for (size_t component = 0; component < (size_t)x.info.components; component++) {
            if (column_decoded(&x, in_a, component) != column_decoded(&y, in_b, component)) {
                return false;
            }
        }
    }
    return true;
}

static void assert_same_primitives(const ms_model *a, const ms_model *b) {
    primitive_walk in_a = primitives_begin(a, a->meshes);
    primitive_walk in_b = primitives_begin(b, b->meshes);
    while (primitives_next(&in_a)) {
        assert_true(primitives_next(&in_b));
        for (size_t i = 0; i < in_a.corners; i++) {
            bool exists = in_a.vertices[i] < a->meshes->info.vertices;
            assert_int_equal(exists, in_b.vertices[i] < b->meshes->info.vertices);
            assert_true(!exists || same_vertex(a, in_a.vertices[i], b, in_b.vertices[i]));
        }
    }
    assert_false(primitives_next(&in_b));
}

static void assert_collapsed(const ms_model *model) {
    index_view indices = mesh_indices(model, model->meshes);
    size_t seen = 0;
    for (size_t at = 0; at < indices.count; at++) {
        uint32_t index = index_at(&indices, at);
        if (index < model->meshes->info.vertices) {
            assert_true(index <= seen);
            seen += index == seen;
        }
    }
    assert_int_equal(seen, model->meshes->info.vertices);
    for (size_t i = 0; i < seen * seen; i++) {
        assert_int_equal(same_vertex(model, i / seen, model, i % seen), i / seen == i % seen);
    }
}

static void assert_maps_lead_back(const ms_model *loaded, const ms_model *model) {
    const mesh *self = model->meshes;
    for (size_t i = 0; self->loaded_vertex && i < self->info.vertices; i++) {
        assert_true(same_vertex(loaded, self->loaded_vertex[i], model, i));
        assert_true(!self->packed_vertex || self->packed_vertex[self->loaded_vertex[i]] == i);
    }
    for (size_t i = 0; self->packed_vertex && i < loaded->meshes->info.vertices; i++) {
        assert_true(self->packed_vertex[i] == NO_ROW ||
                    same_vertex(loaded, i, model, self->packed_vertex[i]));
    }
}

static void assert_laid_out(const ms_model *model, ms_layout layout) {
    const mesh *self = model->meshes;
    for (size_t i = 0; layout != MS_LAYOUT_STORED && i < self->info.attributes; i++) {
        const ms_attribute_info *attribute = &self->attributes[i];
        assert_int_equal(attribute->offset % 4, 0);
        assert_int_equal(attribute->stride % 4, 0);
        assert_int_equal(attribute->buffer, layout == MS_LAYOUT_SEPARATE ? i : 0);
        assert_int_equal(stream_leader(self, i), layout == MS_LAYOUT_INTERLEAVED ? 0 : i);
    }
}

static ms_repack_desc combination(uint32_t number) {
    static const ms_type types[] = {MS_TYPE_NONE, MS_U8, MS_U16, MS_U32};
    return (ms_repack_desc){.vertices = (ms_vertices)(number % 3),
                            .layout = (ms_layout)(number / 3 % 4),
                            .index_type = types[number / 12]};
}

static void test_every_combination_gives_the_same_primitives(void **state) {
    (void)state;
    uint64_t seed = 5;
    for (int round = 0; round < 60; round++) {
        ms_model *model = random_model(&seed, round % 2);
        for (uint32_t i = 0; i < 48; i++) {
            ms_repack_desc desc = combination(i);
            ms_model *once = repacked(model, desc);
            assert_same_primitives(model, once);
            assert_laid_out(once, desc.layout);
            assert_maps_lead_back(model, once);
            assert_true(!desc.index_type || once->meshes->info.index_type == desc.index_type);
            if (desc.vertices == MS_VERTICES_COLLAPSED) {
                assert_collapsed(once);
            }
            ms_model *twice = repacked(once, combination(random_below(&seed, 48)));
            ms_model_release(once);
            assert_same_primitives(model, twice);
            assert_maps_lead_back(model, twice);
            ms_model_release(twice);
        }
        ms_model_release(model);
    }
}

static void test_collapsing_keeps_the_stored_record(void **state) {
    (void)state;
    ms_model *model =
        made_model((mesh_spec){.topology = MS_POINTS,
                               POSITIONS(0, 1, 2, -0.0, 1, 2, 0, 1, 2),
                               .attributes[1] = {"label", MS_U8, 1, VALUES(7, 7, 8), false, 2}});
    ms_model *collapsed = repacked(model, (ms_repack_desc){.vertices = MS_VERTICES_COLLAPSED});
    const mesh *self = collapsed->meshes;
    assert_int_equal(self->info.vertices, 2);
    assert_int_equal(self->attributes[1].offset, 12);
    assert_int_equal(self->attributes[1].stride, 15);
    assert_int_equal(collapsed->info.totals.bytes, 2 * 15 + 3 * 4);
    assert_string_equal(self->info.mark, "collapsed from 3 vertices; indices generated");
    ms_model_release(collapsed);
    ms_model_release(model);
}

static void test_morph_targets_keep_vertices_apart_and_move_with_them(void **state) {
    (void)state;
    ms_model *model = draft_model(
        (mesh_spec){.topology = MS_POINTS, POSITIONS(1, 1, 1, 1, 1, 1, 1, 1, 1), INDICES(2, 1, 0)});
    add_morph_target(model, (float[]){0, 0, 5, 0, 0, 5, 0, 0, 9});
    ms_model *collapsed =
        repacked(finished(model), (ms_repack_desc){.vertices = MS_VERTICES_COLLAPSED});
    assert_int_equal(collapsed->meshes->info.vertices, 2);
    assert_near(column_value(&collapsed->meshes->targets->position, 0, 2), 9, 0);
    assert_near(column_value(&collapsed->meshes->targets->position, 1, 2), 5, 0);
    assert_near(column_value(&model->meshes->targets->position, 0, 2), 5, 0);
    ms_model_release(collapsed);
    ms_model_release(model);
}

static void test_expanding_drops_the_indices_or_widens_them(void **state) {
    (void)state;
    uint32_t indices[300];
    for (uint32_t i = 0; i < COUNT_OF(indices); i++) {
        indices[i] = i == 100 ? UINT32_MAX : i % 3;
    }
    for (size_t first = 0; first <= 101; first += 101) {
        ms_model *model = made_model((mesh_spec){.topology = MS_LINE_STRIP,
                                                 POSITIONS(0, 0, 0, 1, 0, 0, 0, 1, 0),
                                                 .indices = indices + first,
                                                 .index_count = COUNT_OF(indices) - first,
                                                 .index_type = MS_U8,
                                                 .restarts = true});
        ms_model *expanded = repacked(model, (ms_repack_desc){.vertices = MS_VERTICES_EXPANDED});
        assert_int_equal(expanded->meshes->info.vertices, first ? 199 : 299);
        assert_int_equal(expanded->meshes->info.index_type, first ? MS_TYPE_NONE : MS_U16);
        assert_same_primitives(model, expanded);
        ms_model_release(expanded);
        ms_model_release(model);
    }
}

static void test_an_index_type_is_refused_only_when_too_small(void **state) {
    (void)state;
    const struct {
        const char *input;
        bool fits;
    } cases[] = {{"builtin:points:256x1", true},
                 {"builtin:points:257x1", false},
                 {"builtin:strips:128x2", true},  /* 256 vertices in one strip */
                 {"builtin:strips:64x3", false}}; /* 256 vertices, and 255 must restart */
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ms_error error;
        ms_model *model = loaded_model(cases[i].input);
        ms_model *narrow = ms_model_repack(model, &(ms_repack_desc){.index_type = MS_U8}, &error);
        assert_int_equal(narrow != NULL, cases[i].fits);
        if (narrow) {
            assert_same_primitives(model, narrow);
            assert_ptr_equal(narrow->buffers[0].data, model->buffers[0].data);
            assert_int_equal(narrow->info.buffers, 2);
        } else {
            assert_contains(error.message, "u8 is too small");
            assert_contains(error.message, "use u16");
        }
        assert_null(ms_model_repack(model, &(ms_repack_desc){.index_type = MS_F32}, NULL));
        ms_model_release(narrow);
        ms_model_release(model);
    }
}

static void test_meshes_that_share_vertices_go_on_sharing(void **state) {
    (void)state;
    ms_model *model = draft_model(
        (mesh_spec){POSITIONS(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0), INDICES(0, 1, 2, 0, 2, 3)});
    add_sharing_mesh(model, 3, 3);
    ms_model *planar = repacked(finished(model), (ms_repack_desc){.layout = MS_LAYOUT_PLANAR});
    assert_int_equal(planar->info.totals.bytes, 4 * 12 + 6 * 4);
    ms_model *expanded = repacked(planar, (ms_repack_desc){.vertices = MS_VERTICES_EXPANDED});
    column second = mesh_column(expanded, &expanded->meshes[1], "POSITION");
    assert_memory_equal(second.data, ((float[]){0, 0, 0, 1, 1, 0, 0, 1, 0}), 9 * sizeof(float));
    ms_model_release(expanded);
    ms_model_release(planar);
    ms_model_release(model);
}

static bool refuse(void *user, const char *step, double fraction) {
    (void)step;
    (void)fraction;
    return (*(int *)user)-- > 0;
}

static void test_cancelling_at_any_report(void **state) {
    (void)state;
    ms_model *model = loaded_model("builtin:strips");
    ms_model *result = NULL;
    int cancelled = 0;
    for (; !result; cancelled++) {
        int allowed = cancelled;
        ms_error error;
        ms_repack_desc desc = {.vertices = MS_VERTICES_COLLAPSED, .progress = {refuse, &allowed}};
        result = ms_model_repack(model, &desc, &error);
        assert_true(result || error.code == MS_ERROR_CANCELLED);
    }
    assert_true(cancelled > 2);
    ms_model_release(result);
    ms_model_release(model);
}

static void test_an_edit_copies_only_its_buffer(void **state) {
    (void)state;
    ms_model *cube = loaded_model("builtin:color-cube");
    ms_model *model = repacked(cube, (ms_repack_desc){.layout = MS_LAYOUT_SEPARATE});
    char name[] = "POSITION";
    ms_model *edited = ms_model_edit(model, &(ms_cell_edit){0, name, 2, 1, 7}, 1, NULL);
    name[0] = 0;
    assert_ptr_equal(edited->buffers[1].data, model->buffers[1].data);
    assert_near(edited->meshes->info.bounds.max[1], 7, 0);
    assert_near(((const float *)model->buffers[0].data)[7], 1, 0);

    ms_model *again = ms_model_edit(edited, &(ms_cell_edit){0, NULL, 5, 0, 99}, 1, NULL);
    assert_ptr_equal(again->unedited, model);
    assert_ptr_equal(again->loaded, cube);
    assert_int_equal(again->edit_count, 2);
    assert_string_equal(again->edits[0].attribute, "POSITION");
    assert_int_equal(findings_find(again->warnings, "index-out-of-range")->culprits[0], 1);
    ms_model_release(again);
    ms_model_release(edited);
    ms_model_release(model);
    ms_model_release(cube);
}

static void test_an_edit_that_does_not_fit_is_refused(void **state) {
    (void)state;
    ms_model *model =
        made_model((mesh_spec){.topology = MS_POINTS,
                               POSITIONS(0, 0, 0),
                               .attributes[1] = {"label", MS_U8, 1, VALUES(7), false, 0}});
    const struct {
        ms_cell_edit edit;
        const char *cause;
    } cases[] = {
        {{1, "label", 0, 0, 1}, "no mesh 1"},     {{0, "NORMAL", 0, 0, 1}, "NORMAL"},
        {{0, "label", 1, 0, 1}, "no vertex 1"},   {{0, "label", 0, 1, 1}, "no component 1"},
        {{0, "label", 0, 0, 256}, "cannot hold"}, {{0, "label", 0, 0, 0.5}, "u8"},
        {{0, "POSITION", 0, 0, 1e39}, "f32"},     {{0, NULL, 0, 0, 0}, "0 indices"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ms_error error;
        assert_null(ms_model_edit(model, &cases[i].edit, 1, &error));
        assert_contains(error.message, cases[i].cause);
    }
    ms_model_release(model);
}

static ms_mesh_stats stats_of(const ms_model *model) {
    ms_error error;
    ms_mesh_stats stats;
    assert_ok(ms_model_mesh_stats(model, 0, NULL, &stats, &error), &error);
    return stats;
}

static void test_figures_of_a_padded_square(void **state) {
    (void)state;
    ms_model *model = made_model(
        (mesh_spec){POSITIONS(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0), INDICES(0, 1, 2, 0, 2, 3),
                    .attributes[1] = {"label", MS_U8, 1, VALUES(1, 2, 3, 4), false, 3}});
    ms_mesh_stats stats = stats_of(model);
    assert_int_equal(stats.bytes_per_vertex, 16);
    assert_int_equal(stats.padding_per_vertex, 3);
    assert_int_equal(stats.padding_bytes, 12);
    assert_true(stats.has_cache_figures);
    assert_near(stats.acmr, 4.0 / 2, 0);
    assert_near(stats.atvr, 1, 0);
    assert_near(stats.overfetch, 1, 0); /* the four vertices are one 64-byte line */
    assert_int_equal(stats.smallest_index_type, MS_U8);
    assert_int_equal(stats.index_saving, 6 * 3);
    assert_false(ms_model_mesh_stats(model, 1, NULL, &stats, NULL));
    ms_model_release(model);
}

static void test_savings_are_what_repacking_saves(void **state) {
    (void)state;
    uint64_t seed = 11;
    for (int round = 0; round < 100; round++) {
        ms_model *model = random_model(&seed, round % 2);
        ms_mesh_stats stats = stats_of(model);
        uint64_t bytes = model->info.totals.bytes;
        assert_int_equal(stats.vertex_bytes + stats.index_bytes, bytes);
        ms_model *collapsed = repacked(model, (ms_repack_desc){.vertices = MS_VERTICES_COLLAPSED});
        ms_model *narrow =
            repacked(model, (ms_repack_desc){.index_type = stats.smallest_index_type});
        assert_int_equal(stats.collapsed_vertices, collapsed->info.totals.vertices);
        assert_int_equal(stats.collapse_saving, bytes - collapsed->info.totals.bytes);
        assert_int_equal(stats.index_saving, bytes - narrow->info.totals.bytes);
        ms_model_release(narrow);
        ms_model_release(collapsed);
        ms_model_release(model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_combination_gives_the_same_primitives),
        cmocka_unit_test(test_collapsing_keeps_the_stored_record),
        cmocka_unit_test(test_morph_targets_keep_vertices_apart_and_move_with_them),
        cmocka_unit_test(test_expanding_drops_the_indices_or_widens_them),
        cmocka_unit_test(test_an_index_type_is_refused_only_when_too_small),
        cmocka_unit_test(test_meshes_that_share_vertices_go_on_sharing),
        cmocka_unit_test(test_cancelling_at_any_report),
        cmocka_unit_test(test_an_edit_copies_only_its_buffer),
        cmocka_unit_test(test_an_edit_that_does_not_fit_is_refused),
        cmocka_unit_test(test_figures_of_a_padded_square),
        cmocka_unit_test(test_savings_are_what_repacking_saves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
