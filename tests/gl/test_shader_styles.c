/* Shaders in the styles of many courses and engines, drawn with no setting, against the lighting
 * formula. The surface is tilted and the camera is off its axis, so a wrong space shows. */
#include "base/transform.h"
#include "support/glsl.h"

#include <stdio.h>

#define SAMPLE(name) SOURCE_DIR "/samples/shaders/" name
#define STYLE(name) SOURCE_DIR "/tests/gl/styles/" name

enum { SPECULAR = 1, FADES = 2, POINT = 4, SPOT = 8, BANDED = 16, ONE_COLOR = 32 };

static const struct style {
    const char *shader;
    unsigned traits;
} styles[] = {{SAMPLE("many-lights"), SPECULAR},
              {SAMPLE("many-lights"), SPECULAR | POINT | FADES},
              {SAMPLE("many-lights"), SPECULAR | SPOT},
              {SAMPLE("rim.frag"), 0},
              {SAMPLE("fixed-function"), SPECULAR},
              {SAMPLE("fixed-function"), SPECULAR | POINT},
              {SAMPLE("webgl-bands"), BANDED},
              {SAMPLE("blocks"), ONE_COLOR | SPECULAR | POINT},
              {SAMPLE("edges"), 0},
              {SAMPLE("rounded"), 0},
              {SAMPLE("skinning"), 0},
              {SAMPLE("wrong-normals"), 0},
              {STYLE("suffixed"), POINT},
              {STYLE("three"), 0},
              {STYLE("raylib"), 0},
              {STYLE("raylib"), POINT},
              {STYLE("gdx"), 0},
              {STYLE("eye-space"), SPECULAR | POINT},
              {STYLE("nested"), ONE_COLOR | SPECULAR | POINT | FADES},
              {STYLE("webgl2"), POINT},
              {STYLE("sections.shader"), POINT},
              {STYLE("vulkan"), POINT},
              {STYLE("view-lit"), POINT},
              {STYLE("per-vertex.vert"), 0}};

static const double diffuse[3] = {0.9, 0.6, 0.3};
static const double light_color[3] = {0.5, 0.75, 1};
static const dvec3 eye = {1, 1, 3};
static const dvec3 lamp = {-1, -2, 2};

/* One triangle about the origin, turned 30 degrees about X. */
static ms_scene *tilted_scene(const struct style *style) {
    ms_scene *scene = studio_scene(scratch_text(
        "triangle.obj", "v -2 -1 0\nv 2 -1 0\nv 0 2 0\nvt 0 0\nvn 0 0 1\nf 1/1/1 2/1/1 3/1/1\n"));
    scene_put_text(scene, "shader", style->shader);
    scene_put(scene, "camera/eye", eye.x, eye.y, eye.z);
    scene_put(scene, "objects/0/rotation", 30, 0, 0);
    scene_put_numbers(scene, "objects/0/material/diffuse", diffuse, 3);
    scene_put(scene, "objects/0/material/specular", 0.5, 0.5, 0.5);
    scene_put(scene, "objects/0/material/shininess", 2);
    studio_lights_off(scene);
    studio_add_sun(scene, lamp.x, lamp.y, lamp.z);
    scene_put_numbers(scene, "lights/0/diffuse", light_color, 3);
    scene_put(scene, "lights/0/specular", 0.4, 0.4, 0.4);
    if (style->traits & (POINT | SPOT)) {
        scene_put_text(scene, "lights/0/type", style->traits & SPOT ? "spot" : "point");
        scene_put(scene, "lights/0/position", lamp.x, lamp.y, lamp.z);
    }
    if (style->traits & FADES) {
        scene_put(scene, "lights/0/attenuation", 0.5, 0.2, 0.1);
    }
    return scene;
}

static void expected_color(const struct style *style, double color[3]) {
    dvec3 normal = {0, -0.5, sqrt(0.75)};
    dvec3 to_light = dvec3_scale(lamp, 1 / 3.0);
    dvec3 to_eye = dvec3_unit(eye, eye);
    double cosine = dvec3_dot(normal, to_light);
    double highlight =
        pow(dvec3_dot(to_eye, dvec3_sub(dvec3_scale(normal, 2 * cosine), to_light)), 2);
    double fade = style->traits & FADES ? 1 / (0.5 + 0.2 * 3 + 0.1 * 9) : 1;
    double rim = strstr(style->shader, "rim.frag") ? pow(1 - dvec3_dot(normal, to_eye), 3) : 0;
    cosine = style->traits & BANDED ? ceil(cosine * 4) / 4 : cosine;
    for (int i = 0; i < 3; i++) {
        double specular = 0.5 * (style->traits & ONE_COLOR ? light_color[i] : 0.4) * highlight;
        color[i] = fade * (diffuse[i] * light_color[i] * cosine +
                           (style->traits & SPECULAR ? specular : 0)) +
                   rim * (0.2 + 0.4 * i);
    }
}

static void styles_follow_the_formula(void **state) {
    for (const struct style *style = styles; style < styles + sizeof styles / sizeof *styles;
         style++) {
        ms_scene *scene = tilted_scene(style);
        double wanted[3];
        expected_color(style, wanted);
        const uint8_t *pixel =
            pixel_at(studio_shoot(*state, scene, NULL), STUDIO_MIDDLE, STUDIO_MIDDLE);
        const ms_probe *probe = PROBE_MIDDLE(*state, scene);
        for (int i = 0; i < 3; i++) {
            if (fabs(pixel[i] - 255 * wanted[i]) > 1 ||
                !(fabs(probe->color[i] - wanted[i]) < 1e-3)) {
                fail_msg(
                    "%s (traits %u): channel %d is %d in the picture and %f in a probe, not %f",
                    style->shader, style->traits, i, pixel[i], probe->color[i], wanted[i]);
            }
        }
        assert_numbers(probe->position, 1e-3, 0, 0, 0);
        ms_scene_destroy(scene);
    }
}

static void default_lights_light_every_style(void **state) {
    for (size_t i = 0; i < sizeof styles / sizeof *styles; i++) {
        ms_scene *scene = studio_scene(studio_quad());
        scene_put_text(scene, "shader", styles[i].shader);
        const ms_probe *probe = glsl_probe(*state, scene, (ms_probe_desc){.x = 40, .y = 36});
        if (!(probe->color[0] > 0.3 && probe->color[0] < 1.3)) {
            fail_msg("%s gives %f", styles[i].shader, probe->color[0]);
        }
        ms_scene_destroy(scene);
    }
}

static void shadertoy_gets_pixels_and_time(void **state) {
    ms_scene *scene = studio_scene(studio_quad());
    scene_put_text(scene, "shader", SAMPLE("ripples.frag"));
    scene_put(scene, "time", 0.5);
    double phase = 20 * hypot(2 * 41.5 - 65, 2 * (65 - 20.5) - 65) / 65 - 1.5;
    assert_numbers(glsl_probe(*state, scene, (ms_probe_desc){.x = 41, .y = 20})->color, 1e-4,
                   0.5 + 0.5 * cos(phase), 0.5 + 0.5 * cos(phase + 1), 0.5 + 0.5 * cos(phase + 2),
                   1);
    ms_scene_destroy(scene);
}

static void copied_builtins_draw_like_the_originals(void **state) {
    ms_error error = {0};
    for (size_t i = 0; ms_shader_builtin(i); i++) {
        const char *base = scratch_path(ms_shader_builtin(i));
        assert_ok(ms_shader_copy_builtin(ms_shader_builtin(i), base, &error), &error);
        ms_scene *scene = studio_scene("builtin:sphere");
        scene_put_text(scene, "shader", ms_shader_builtin(i));
        const uint8_t *pixel = pixel_at(studio_shoot(*state, scene, NULL), 28, 24);
        double original[3] = {pixel[0], pixel[1], pixel[2]};
        scene_put_text(scene, "shader", base);
        assert_pixel(studio_shoot(*state, scene, NULL), 28, 24, original[0], original[1],
                     original[2]);
        assert_int_equal(ms_reflection_describe(glsl_reflect(*state, scene))->files, 2);
        ms_scene_destroy(scene);
    }
    assert_false(ms_shader_copy_builtin("chrome", scratch_path("chrome"), &error));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(styles_follow_the_formula),
                                       cmocka_unit_test(default_lights_light_every_style),
                                       cmocka_unit_test(shadertoy_gets_pixels_and_time),
                                       cmocka_unit_test(copied_builtins_draw_like_the_originals)};
    return cmocka_run_group_tests_name("compatibility", tests, studio_open, glsl_close) +
           cmocka_run_group_tests_name("core", tests, studio_open_core, glsl_close);
}
