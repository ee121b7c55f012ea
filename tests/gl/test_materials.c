/* Maps, transparency and the draw switches. */
#include "base/findings.h"
#include "support/studio.h"

#include <stdio.h>

/* Red, green over blue, yellow. */
static const char *corners_png(void) {
    return studio_png(
        "corners.png", 2, 2,
        (uint8_t[]){255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 0, 255});
}

static const char *plain_png(const char *name, uint8_t red, uint8_t green, uint8_t blue,
                             uint8_t alpha) {
    return studio_png(name, 1, 1, (uint8_t[]){red, green, blue, alpha});
}

/* White and matt, with no light on it. */
static ms_scene *white_scene(const char *input, const char *shader) {
    ms_scene *scene = studio_scene(input);
    studio_lights_off(scene);
    scene_put_text(scene, "shader", shader);
    scene_put(scene, "objects/0/material/diffuse", 1, 1, 1);
    scene_put(scene, "objects/0/material/specular", 0, 0, 0);
    return scene;
}

static void textures_stand_upright_for_both_uv_origins(void **state) {
    for (int gltf = 0; gltf < 2; gltf++) {
        ms_scene *scene =
            white_scene(gltf ? studio_gltf_quad("{}", NULL) : studio_quad(), "albedo");
        scene_put_text(scene, "objects/0/material/textures/diffuse", corners_png());
        const ms_pixels *pixels = studio_shoot(*state, scene, NULL);
        assert_pixel(pixels, 19, 19, 255, 0, 0);
        assert_pixel(pixels, 45, 19, 0, 255, 0);
        assert_pixel(pixels, 19, 45, 0, 0, 255);
        ms_scene_destroy(scene);
    }
}

static void uv_sets_and_transforms_choose_the_texel(void **state) {
    /* The pixel has UV (0.25, 0.25) in set 0 and (0.75, 0.25) in set 1. */
    const struct {
        const char *fields;
        double color[3];
    } cases[] = {{"'texCoord': 1", {0, 255, 0}},
                 {"'extensions': {'KHR_texture_transform': {'offset': [0, 0.5]}}", {0, 0, 255}},
                 {"'extensions': {'KHR_texture_transform': {'scale': [3, 3]}}", {255, 255, 0}},
                 /* A quarter turn takes (u, v) to (v, -u). */
                 {"'extensions': {'KHR_texture_transform': {'rotation': 1.5707963}}", {0, 0, 255}}};
    corners_png();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char material[256];
        snprintf(material, sizeof material,
                 "{'pbrMetallicRoughness': {'baseColorTexture': {'index': 0, %s}}}",
                 cases[i].fields);
        ms_scene *scene = white_scene(studio_gltf_quad(material, "corners.png"), "albedo");
        const double *color = cases[i].color;
        assert_pixel(studio_shoot(*state, scene, NULL), 19, 19, color[0], color[1], color[2]);
        ms_scene_destroy(scene);
    }
}

static void specular_and_emissive_maps_colour_their_terms(void **state) {
    const char *const shaders[] = {"phong", "blinn"};
    for (int i = 0; i < 2; i++) {
        ms_scene *scene = white_scene(studio_quad(), shaders[i]);
        studio_add_sun(scene, 0, 0, 1);
        scene_put(scene, "objects/0/material/specular", 1, 1, 1);
        scene_put(scene, "objects/0/material/emissive", 1, 1, 0.5);
        scene_put_text(scene, "objects/0/material/textures/diffuse",
                       plain_png("d.png", 50, 0, 10, 255));
        scene_put_text(scene, "objects/0/material/textures/specular",
                       plain_png("s.png", 0, 90, 10, 255));
        scene_put_text(scene, "objects/0/material/textures/emissive",
                       plain_png("e.png", 0, 0, 200, 255));
        assert_pixel(studio_shoot(*state, scene, NULL), 32, 32, 50, 90, 120);
        ms_scene_destroy(scene);
    }
}

static void assert_grey(ms_renderer *renderer, const ms_scene *scene, double level) {
    assert_pixel(studio_shoot(renderer, scene, NULL), 32, 32, 255 * level, 255 * level,
                 255 * level);
}

static void a_normal_map_leans_right_and_up(void **state) {
    const char *const slots[] = {"objects/0/material/textures/normal",
                                 "objects/0/material/textures/bump"};
    for (int i = 0; i < 8; i++) {
        bool mirrored = i & 4;
        ms_scene *scene =
            white_scene(i & 1 ? studio_gltf_quad("{}", NULL) : studio_quad(), "blinn");
        /* The normal (0.36, 0.48, 0.8). */
        scene_put_text(scene, slots[i / 2 % 2], plain_png("n.png", 173, 189, 230, 255));
        scene_put(scene, "objects/0/scale", mirrored ? -1 : 1, 1, 1);
        studio_add_sun(scene, mirrored ? -1 : 1, 0, 0);
        assert_grey(*state, scene, 0.356);
        scene_put(scene, "lights/0/direction", 0, -1, 0);
        assert_grey(*state, scene, 0.481);
        ms_scene_destroy(scene);
    }
}

/* Black at the top to white at the bottom is a slope of a hundredth, which faces upwards. */
static void a_bump_map_tilts_the_surface(void **state) {
    uint8_t ramp[16][4];
    for (int i = 0; i < 16; i++) {
        memset(ramp[i], 16 * i, 3);
        ramp[i][3] = 255;
    }
    for (int gltf = 0; gltf < 2; gltf++) {
        ms_scene *scene = white_scene(gltf ? studio_gltf_quad("{}", NULL) : studio_quad(), "phong");
        scene_put_text(scene, "objects/0/material/textures/bump",
                       studio_png("ramp.png", 1, 16, ramp[0]));
        studio_add_sun(scene, 0, 1, 0);
        scene_put(scene, "lights/0/intensity", 50);
        assert_grey(*state, scene, 50 * 0.01 * 256 / 255);
        ms_scene_destroy(scene);
    }
}

static void an_unreadable_texture_is_a_warning(void **state) {
    scratch_text("broken.png", "not an image");
    const char *input = studio_gltf_quad(
        "{'pbrMetallicRoughness': {'baseColorTexture': {'index': 0}}}", "broken.png");
    ms_scene *scene = white_scene(input, "albedo");
    for (int i = 0; i < 2; i++) {
        assert_grey(*state, scene, 1);
        const ms_finding *warning = findings_find(ms_renderer_messages(*state), "bad-texture");
        assert_non_null(warning);
        assert_contains(warning->file, "broken.png");
    }
    ms_scene_destroy(scene);
}

static void blending_goes_from_far_to_near(void **state) {
    ms_error error = {0};
    ms_scene *scene = white_scene(studio_quad(), "albedo");
    assert_ok(ms_scene_add_object(scene, studio_quad(), &error) == 1, &error);
    scene_put(scene, "background", 0, 0, 1);
    scene_put(scene, "objects/0/material/diffuse", 1, 0, 0);
    scene_put(scene, "objects/1/material/diffuse", 0, 1, 0);
    scene_put(scene, "objects/0/material/opacity", 0.5);
    scene_put(scene, "objects/1/material/opacity", 0.5);
    scene_put(scene, "objects/1/position", 0, 0, -0.5);
    const ms_pixels *pixels = studio_shoot(*state, scene, NULL);
    assert_pixel(pixels, 32, 32, 128, 64, 64);
    assert_int_equal(pixel_at(pixels, 32, 32)[3], 255);
    scene_put(scene, "objects/1/position", 0, 0, 0.5);
    assert_pixel(studio_shoot(*state, scene, NULL), 32, 32, 64, 128, 64);
    scene_put_text(scene, "draw/blend", "off");
    assert_pixel(studio_shoot(*state, scene, NULL), 32, 32, 0, 255, 0);
    scene_put(scene, "draw/depth_test", 0);
    scene_put(scene, "objects/0/material/opacity", 1);
    scene_put(scene, "objects/1/material/opacity", 1);
    scene_put(scene, "objects/1/position", 0, 0, -0.5);
    assert_pixel(studio_shoot(*state, scene, NULL), 32, 32, 0, 255, 0);
    ms_scene_destroy(scene);
}

static void alpha_modes_follow_gltf(void **state) {
    studio_png("alpha.png", 2, 1, (uint8_t[]){255, 255, 255, 100, 255, 255, 255, 160});
    const char *input = studio_gltf_quad(
        "{'pbrMetallicRoughness': {'baseColorTexture': {'index': 0}}}", "alpha.png");
    const struct {
        const char *mode;
        double left, right;
    } cases[] = {{"opaque", 255, 255}, {"mask", 0, 255}, {"blend", 100, 160}};
    ms_scene *scene = white_scene(input, "albedo");
    for (int i = 0; i < 3; i++) {
        scene_put_text(scene, "objects/0/material/alpha_mode", cases[i].mode);
        const ms_pixels *pixels = studio_shoot(*state, scene, NULL);
        assert_near(pixel_at(pixels, 20, 32)[0], cases[i].left, 1);
        assert_near(pixel_at(pixels, 44, 32)[0], cases[i].right, 1);
    }
    ms_scene_destroy(scene);
}

static void an_opacity_map_is_grey_or_alpha(void **state) {
    ms_scene *scene = white_scene(studio_quad(), "albedo");
    scene_put_text(scene, "objects/0/material/textures/opacity",
                   plain_png("grey.png", 51, 51, 51, 255));
    assert_grey(*state, scene, 0.2);
    scene_put_text(scene, "objects/0/material/textures/opacity",
                   plain_png("leaf.png", 9, 99, 9, 153));
    assert_grey(*state, scene, 0.6);
    ms_scene_destroy(scene);
}

static void culling_follows_the_material_mirrors_and_switches(void **state) {
    ms_scene *scene = white_scene(studio_gltf_quad("{}", NULL), "albedo");
    scene_put(scene, "objects/0/scale", -1, 1, 1);
    assert_grey(*state, scene, 1);
    scene_put(scene, "objects/0/rotation", 0, 180, 0);
    assert_grey(*state, scene, 0);
    scene_put(scene, "objects/0/material/double_sided", 1);
    assert_grey(*state, scene, 1);
    scene_put_text(scene, "draw/cull", "back");
    assert_grey(*state, scene, 0);
    scene_put_text(scene, "draw/front_face", "cw");
    assert_grey(*state, scene, 1);
    scene_put_text(scene, "draw/cull", "front");
    assert_grey(*state, scene, 0);
    ms_scene_destroy(scene);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(textures_stand_upright_for_both_uv_origins),
        cmocka_unit_test(uv_sets_and_transforms_choose_the_texel),
        cmocka_unit_test(specular_and_emissive_maps_colour_their_terms),
        cmocka_unit_test(a_normal_map_leans_right_and_up),
        cmocka_unit_test(a_bump_map_tilts_the_surface),
        cmocka_unit_test(an_unreadable_texture_is_a_warning),
        cmocka_unit_test(blending_goes_from_far_to_near),
        cmocka_unit_test(alpha_modes_follow_gltf),
        cmocka_unit_test(an_opacity_map_is_grey_or_alpha),
        cmocka_unit_test(culling_follows_the_material_mirrors_and_switches)};
    return cmocka_run_group_tests(tests, studio_open_core, studio_close);
}
