/* A scene's values, and what an update makes of them. */
#include "base/findings.h"
#include "scene/world.h"
#include "support/scenes.h"

#include <stdio.h>

static const char triangle[] = "v 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n";
static const char larger_triangle[] = "v 0 0 0\nv 5 0 0\nv 0 2 0\nf 1 2 3\n";

static void refuses_bad_values_and_changes_nothing(void **state) {
    (void)state;
    static const struct {
        const char *key;
        double value;
        const char *cause;
    } cases[] = {{"camera/fov", 0, "from 0.01 to 179"},
                 {"camera/eye", 1, "3 numbers"},
                 {"camera/zoom", 1, "no key"},
                 {"samples", 1.5, "whole"},
                 {"time", NAN, "finite"},
                 {"shader", 1, "does not take"},
                 {"objects/1/visible", 1, "no objects/1"},
                 {"lights/7/inner", 1, "no lights/7"},
                 {"objects/x/visible", 1, "no key"},
                 {"uniforms/", 1, "no key"}};
    ms_scene *scene = scene_opened("builtin:cube");
    ms_scene *before = ms_scene_copy(scene, NULL);
    ms_error error;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(ms_scene_set_number(scene, cases[i].key, cases[i].value, &error));
        assert_int_equal(error.code, MS_ERROR_ARGUMENT);
        assert_contains(error.message, cases[i].cause);
    }
    assert_false(ms_scene_set_text(scene, "draw/cull", "backs", &error));
    assert_false(ms_scene_edit_cell(scene, 0, &(ms_cell_edit){.row = SIZE_MAX}, &error));
    assert_int_equal(ms_scene_add_object(scene, "", &error), -1);
    assert_true(ms_scene_equal(scene, before));

    scene_put(scene, "objects/0/materials/2/diffuse", 1, 0, 0);
    assert_false(ms_scene_equal(scene, before));
    ms_scene_remove(scene, "objects/0/materials/2/diffuse");
    assert_true(ms_scene_equal(scene, before));
    ms_scene_destroy(before);
    ms_scene_destroy(scene);
}

static void places_by_scale_then_rotation_then_position(void **state) {
    (void)state;
    ms_scene *scene = scene_opened(scratch_text("a.obj", triangle));
    scene_put(scene, "objects/0/scale", 3, 1, 1);
    scene_put(scene, "objects/0/rotation", 90, 0, 90);
    scene_put(scene, "objects/0/position", 10, 0, 0);
    /* (1, 0, 0) goes to (10, 3, 0), and (0, 2, 0) to (10, 0, 2). */
    assert_vector(ms_scene_bounds(scene).min, 10, 0, 0);
    assert_vector(ms_scene_bounds(scene).max, 10, 3, 2);

    scene_put(scene, "objects/0/rotation", 0, 0, 45);
    assert_vector(ms_scene_bounds(scene).max, 10 + 3 * M_SQRT1_2, 3 * M_SQRT1_2, 0);
    ms_bounds corner = ms_scene_part_bounds(scene, (ms_part){0, 0, -1}, (uint32_t[]){2}, 1);
    assert_vector(corner.max, 10 - M_SQRT2, M_SQRT2, 0);

    ms_scene_remove(scene, "objects/0/rotation");
    scene_put(scene, "z_up", 1);
    assert_vector(ms_scene_bounds(scene).min, 10, 0, -2);
    scene_put(scene, "objects/0/hidden", 0);
    assert_false(ms_scene_is_visible(scene, 0, 0) || ms_scene_bounds(scene).valid);
    ms_scene_destroy(scene);
}

static void repacking_leaves_the_camera_where_it_was(void **state) {
    (void)state;
    ms_scene *scene =
        scene_opened(scratch_text("a.obj", "v 0 0 0\nv 1 0 0\nv 0 2 0\nv 9 9 9\nf 1 2 3\n"));
    ms_camera before = ms_scene_camera(scene, 1);
    scene_put_text(scene, "objects/0/vertices", "collapsed");
    assert_vector(ms_scene_bounds(scene).max, 1, 2, 0);
    assert_vector(ms_scene_camera(scene, 1).eye, before.eye[0], before.eye[1], before.eye[2]);
    ms_scene_destroy(scene);
}

static void reruns_only_what_changed(void **state) {
    (void)state;
    const char *path = scratch_text("a.obj", triangle);
    ms_scene *scene = scene_opened(path);
    const ms_model *model = ms_scene_model(scene, 0);
    const pose *posed = scene_pose(scene, 0);
    uint64_t revision = scene_revision(scene);
    scene_put(scene, "objects/0/position", 1, 0, 0);
    scene_put(scene, "time", 2);
    assert_ptr_equal(scene_pose(scene, 0), posed);
    assert_true(scene_revision(scene) != revision);

    assert_int_equal(ms_scene_add_object(scene, path, NULL), 1);
    assert_true(ms_scene_update_is_slow(scene) && ms_scene_update(scene, NULL, NULL));
    assert_ptr_equal(ms_scene_model(scene, 1), model);
    assert_int_equal(ms_scene_totals(scene).triangles, 2);
    ms_scene_remove(scene, "objects/0");
    assert_false(ms_scene_update_is_slow(scene));
    assert_ptr_equal(ms_scene_model(scene, 0), model);
    assert_null(ms_scene_model(scene, 1));
    ms_scene_destroy(scene);
}

static void keeps_the_last_good_model(void **state) {
    (void)state;
    const char *path = scratch_text("a.obj", triangle);
    ms_scene *scene = scene_opened(path);
    assert_string_equal(ms_scene_file(scene, 0), path);
    scratch_text("a.obj", "v 0 zero 0\n");
    ms_scene_file_changed(scene, path);
    ms_error error;
    assert_false(ms_scene_update(scene, &(ms_update_desc){.allow_missing = true}, &error));
    assert_int_equal(error.code, MS_ERROR_PARSE);
    assert_vector(ms_scene_bounds(scene).max, 1, 2, 0);

    scratch_text("a.obj", larger_triangle);
    ms_scene_file_changed(scene, scratch_path("other.obj"));
    assert_false(ms_scene_update_is_slow(scene));
    ms_scene_file_changed(scene, path);
    assert_ok(ms_scene_update(scene, NULL, &error), &error);
    assert_vector(ms_scene_bounds(scene).max, 5, 2, 0);
    ms_scene_destroy(scene);
}

static void an_old_snapshot_takes_the_newer_load(void **state) {
    (void)state;
    ms_scene *scene = scene_opened(scratch_text("a.obj", triangle));
    ms_scene *snapshots[] = {ms_scene_copy(scene, NULL), ms_scene_copy_values(scene, NULL)};
    scratch_text("a.obj", larger_triangle);
    ms_scene_file_changed(scene, NULL);
    scene_put(scene, "objects/0/position", 1, 0, 0);
    for (size_t i = 0; i < COUNT_OF(snapshots); i++) {
        ms_scene_share_loads(snapshots[i], scene);
        assert_false(ms_scene_update_is_slow(snapshots[i]));
        assert_true(ms_scene_update(snapshots[i], NULL, NULL));
        assert_vector(ms_scene_bounds(snapshots[i]).max, 5, 2, 0);
        ms_scene_destroy(snapshots[i]);
    }
    ms_scene_destroy(scene);
}

static void a_moved_model_leaves_the_rest_open(void **state) {
    (void)state;
    const char *path =
        scratch_text("moved.scope.json", "{\"meshscope\": 1, \"objects\": [{\"model\": "
                                         "\"gone.obj\"}, {\"model\": \"builtin:cube\"}]}");
    ms_error error;
    ms_scene *scene = ms_scene_open(path, &error);
    assert_false(ms_scene_update(scene, NULL, &error));
    assert_contains(error.file, "gone.obj");
    assert_ok(ms_scene_update(scene, &(ms_update_desc){.allow_missing = true}, &error), &error);
    assert_true(!ms_scene_model(scene, 0) && ms_scene_model(scene, 1));
    assert_non_null(findings_find(ms_scene_warnings(scene), "missing-file"));
    scene_put(scene, "exposure", 2);

    scene_put_text(scene, "objects/0/model", scratch_text("found.obj", triangle));
    assert_non_null(ms_scene_model(scene, 0));
    assert_int_equal(ms_findings_count(ms_scene_warnings(scene)), 0);
    ms_part part;
    assert_true(ms_scene_find_mesh(scene, 1, &part) && part.object == 1 && part.mesh == 0);
    assert_false(ms_scene_find_mesh(scene, 2, &part));
    ms_scene_destroy(scene);
}

static void edits_that_no_longer_fit_do_not_block_a_reload(void **state) {
    (void)state;
    ms_scene *scene = scene_opened(scratch_text("a.obj", triangle));
    ms_error error;
    for (int value = 7; value <= 8; value++) {
        assert_ok(
            ms_scene_edit_cell(scene, 0, &(ms_cell_edit){0, "POSITION", 2, 1, value}, &error) &&
                ms_scene_update(scene, NULL, &error),
            &error);
    }
    assert_int_equal(ms_scene_count(scene, "objects/0/edits"), 1);
    assert_vector(ms_scene_bounds(scene).max, 1, 8, 0);

    scratch_text("a.obj", "v 1 1 1\n");
    ms_scene_file_changed(scene, NULL);
    assert_ok(ms_scene_update(scene, NULL, &error), &error);
    assert_vector(ms_scene_bounds(scene).max, 1, 1, 1);
    assert_non_null(findings_find(ms_scene_warnings(scene), "not-applied"));
    ms_scene_destroy(scene);
}

static void lays_edits_over_the_files_material(void **state) {
    (void)state;
    scratch_text("m.mtl", "newmtl m\nKd 1 0 0\nNs 7\n");
    ms_scene *scene = scene_opened(
        scratch_text("m.obj", "mtllib m.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"));
    scene_put(scene, "objects/0/material/diffuse", 0, 1, 0);
    scene_put(scene, "objects/0/materials/0/diffuse", 0, 0, 1);
    scene_put(scene, "objects/0/materials/0/opacity", 0.5);
    ms_material edited = ms_scene_material(scene, 0, 0);
    assert_vector(edited.diffuse, 0, 0, 1);
    assert_true(edited.shininess == 7 && edited.alpha_mode == MS_ALPHA_BLEND);
    assert_vector(ms_scene_material(scene, 0, -1).diffuse, 0, 1, 0);

    scene_put_text(scene, "objects/0/material/textures/normal",
                   scratch_text("n.ppm", "P6 1 1 255 abc"));
    const ms_pixels *pixels =
        ms_image_pixels(ms_scene_material(scene, 0, 0).textures[MS_TEXTURE_NORMAL].image, NULL);
    assert_memory_equal(pixels->rgba, "abc\xFF", 4);
    scene_put_text(scene, "objects/0/materials/0/textures/normal", "");
    assert_null(ms_scene_material(scene, 0, 0).textures[MS_TEXTURE_NORMAL].image);
    ms_scene_destroy(scene);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(refuses_bad_values_and_changes_nothing),
        cmocka_unit_test(places_by_scale_then_rotation_then_position),
        cmocka_unit_test(repacking_leaves_the_camera_where_it_was),
        cmocka_unit_test(reruns_only_what_changed),
        cmocka_unit_test(keeps_the_last_good_model),
        cmocka_unit_test(an_old_snapshot_takes_the_newer_load),
        cmocka_unit_test(a_moved_model_leaves_the_rest_open),
        cmocka_unit_test(edits_that_no_longer_fit_do_not_block_a_reload),
        cmocka_unit_test(lays_edits_over_the_files_material)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
