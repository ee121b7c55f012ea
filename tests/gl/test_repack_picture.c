/* Re-packing changes the buffers and never the picture. */
#include "support/meshes.h"
#include "support/studio.h"

enum { PICTURE_BYTES = STUDIO_SIDE * STUDIO_SIDE * 4 };

static size_t lit_pixels(const uint8_t *rgba) {
    size_t lit = 0;
    for (size_t i = 0; i < PICTURE_BYTES; i += 4) {
        lit += rgba[i] + rgba[i + 1] + rgba[i + 2] > 0;
    }
    return lit;
}

/* Returns how many pixels the picture lights. */
static size_t assert_one_picture(ms_renderer *renderer, ms_scene *scene) {
    static const char *const layouts[] = {"stored", "interleaved", "planar", "separate"};
    static const char *const vertices[] = {"stored", "collapsed", "expanded"};
    static const char *const types[] = {"stored", "u8", "u16", "u32"};
    uint8_t first[PICTURE_BYTES];
    memcpy(first, studio_shoot(renderer, scene, NULL)->rgba, sizeof first);
    for (size_t i = 0; i < 48; i++) {
        scene_put_text(scene, "objects/0/layout", layouts[i % 4]);
        scene_put_text(scene, "objects/0/vertices", vertices[i / 4 % 3]);
        scene_put_text(scene, "objects/0/index_type", types[i / 12]);
        const ms_model *model = ms_scene_model(scene, 0);
        assert_int_equal(model != model->loaded, i > 0);
        const uint8_t *rgba = studio_shoot(renderer, scene, NULL)->rgba;
        for (size_t at = 0; at < PICTURE_BYTES; at++) {
            if (rgba[at] != first[at]) {
                fail_msg("%s, %s, %s, %s: byte %zu is %d, not %d", model->info.input,
                         layouts[i % 4], vertices[i / 4 % 3], types[i / 12], at, rgba[at],
                         first[at]);
            }
        }
    }
    ms_scene_destroy(scene);
    return lit_pixels(first);
}

static void test_random_meshes(void **state) {
    uint64_t seed = 21;
    size_t lit = 0;
    for (int round = 0; round < 16; round++) {
        ms_error error;
        ms_model *model = random_model(&seed, round % 2);
        ms_scene *scene = studio_scene("builtin:quad");
        assert_ok(ms_scene_set_model(scene, 0, model, &error), &error);
        ms_model_release(model);
        scene_put_text(scene, "shader", round % 4 < 2 ? "phong" : "vertex-color");
        lit += assert_one_picture(*state, scene);
    }
    assert_true(lit > 1000);
}

static void test_shapes_and_facets(void **state) {
    const char *facets = scratch_text(
        "roof.stl", "solid roof\n"
                    "facet normal 0 0 0\nouter loop\nvertex 0 -1 1\nvertex 0 1 1\nvertex -1 0 0\n"
                    "endloop\nendfacet\n"
                    "facet normal 0 0 0\nouter loop\nvertex 0 -1 1\nvertex 1 0 0\nvertex 0 1 1\n"
                    "endloop\nendfacet\nendsolid\n");
    const char *const inputs[] = {"builtin:color-cube", "builtin:sphere:8x4", "builtin:strips:5x5",
                                  facets};
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        assert_true(assert_one_picture(*state, studio_scene(inputs[i])) > 500);
    }
}

static void test_unused_vertices_leave_the_framing_alone(void **state) {
    ms_scene *scene =
        studio_scene(scratch_text("stray.obj", "v -1 -1 0\nv 1 -1 0\nv 0 1 0\nv 2 2 2\nf 1 2 3\n"));
    ms_scene_remove(scene, "camera");
    scene_put_text(scene, "shader", "phong");
    assert_true(assert_one_picture(*state, scene) > 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_random_meshes),
        cmocka_unit_test(test_shapes_and_facets),
        cmocka_unit_test(test_unused_vertices_leave_the_framing_alone),
    };
    return cmocka_run_group_tests(tests, studio_open_core, studio_close);
}
