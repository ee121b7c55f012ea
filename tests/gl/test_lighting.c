/* The built-in shaders against the lighting formula of docs/rendering.md, worked out in doubles. */
#include "base/transform.h"
#include "support/studio.h"

#include <stdio.h>

enum { LIGHTS_OF_A_KIND = 9, MOST_LIGHTS = 3 * LIGHTS_OF_A_KIND };

typedef struct lamp {
    ms_light_type type;
    double position[3], direction[3], inner, outer;
    double ambient[3], diffuse[3], specular[3], attenuation[3];
} lamp;

typedef struct rig {
    lamp lamps[MOST_LIGHTS];
    size_t count;
} rig;

static const double AMBIENT[3] = {0.1, 0.05, 0.15};
static const double KA[3] = {0.5, 0.4, 0.3};
static const double KD[3] = {0.8, 0.6, 0.4};
static const double KS[3] = {0.4, 0.5, 0.6};
static const double KE[3] = {0.02, 0.06, 0.04};
static const double SHININESS = 11;
static const dvec3 FACING = {0, 0, 1};

static void add_lamp(const lamp *light, bool blinn, dvec3 point, dvec3 n, double color[3]) {
    dvec3 travel = dvec3_unit(dvec3_load(light->direction), FACING);
    dvec3 offset = dvec3_sub(dvec3_load(light->position), point);
    dvec3 v = dvec3_unit(dvec3_sub((dvec3){0, 0, 3}, point), FACING);
    dvec3 l = dvec3_scale(travel, -1);
    double share = 1;
    if (light->type != MS_LIGHT_DIRECTIONAL) {
        double d = dvec3_length(offset);
        l = dvec3_unit(offset, FACING);
        share = 1 / dvec3_dot(dvec3_load(light->attenuation), (dvec3){1, d, d * d});
    }
    if (light->type == MS_LIGHT_SPOT) {
        double inner = cos(light->inner * RADIANS_PER_DEGREE);
        double outer = cos(light->outer * RADIANS_PER_DEGREE);
        share *= fmin(fmax((-dvec3_dot(l, travel) - outer) / (inner - outer), 0), 1);
    }
    double facing = dvec3_dot(n, l);
    double cosine = blinn ? dvec3_dot(n, dvec3_unit(dvec3_add(l, v), FACING))
                          : dvec3_dot(v, dvec3_sub(dvec3_scale(n, 2 * facing), l));
    double spec = facing > 0 ? pow(fmax(cosine, 0), SHININESS) : 0;
    for (int i = 0; i < 3; i++) {
        color[i] +=
            share * (KA[i] * light->ambient[i] + KD[i] * light->diffuse[i] * fmax(facing, 0) +
                     KS[i] * light->specular[i] * spec);
    }
}

static dvec3 formula(const rig *lights, bool blinn, dvec3 point, dvec3 normal) {
    double color[3];
    for (int i = 0; i < 3; i++) {
        color[i] = KE[i] + KA[i] * AMBIENT[i];
    }
    for (size_t i = 0; i < lights->count; i++) {
        add_lamp(&lights->lamps[i], blinn, point, normal, color);
    }
    return dvec3_load(color);
}

/* The studio's square is split along x = y. */
static dvec3 per_vertex(const rig *lights, dvec3 p) {
    double high = (fmax(p.x, p.y) + 1) / 2;
    double low = (fmin(p.x, p.y) + 1) / 2;
    dvec3 third = p.x > p.y ? (dvec3){1, -1, 0} : (dvec3){-1, 1, 0};
    return dvec3_add(dvec3_scale(formula(lights, true, (dvec3){-1, -1, 0}, FACING), 1 - high),
                     dvec3_add(dvec3_scale(formula(lights, true, (dvec3){1, 1, 0}, FACING), low),
                               dvec3_scale(formula(lights, true, third, FACING), high - low)));
}

/* Some lamps stand behind the square, where only their ambient term counts. */
static lamp random_lamp(uint64_t *seed, ms_light_type type, double brightness) {
    lamp light = {.type = type, .inner = random_between(seed, 5, 20)};
    light.outer = light.inner + random_between(seed, 5, 25);
    for (int i = 0; i < 3; i++) {
        light.position[i] = i < 2 ? random_between(seed, -1.5, 1.5) : random_between(seed, -0.8, 3);
        light.direction[i] = random_between(seed, -0.4, 0.4) - light.position[i];
        light.ambient[i] = random_between(seed, 0, 0.2 * brightness);
        light.diffuse[i] = random_between(seed, 0, brightness);
        light.specular[i] = random_between(seed, 0, brightness);
        light.attenuation[i] = i == 0 ? random_between(seed, 0.6, 1) : random_between(seed, 0, 0.2);
    }
    return light;
}

static ms_scene *lit_scene(const char *input, const char *shader, const rig *lights) {
    ms_scene *scene = studio_scene(input);
    studio_lights_off(scene);
    scene_put_text(scene, "shader", shader);
    scene_put_numbers(scene, "ambient", AMBIENT, 3);
    scene_put_numbers(scene, "objects/0/material/ambient", KA, 3);
    scene_put_numbers(scene, "objects/0/material/diffuse", KD, 3);
    scene_put_numbers(scene, "objects/0/material/specular", KS, 3);
    scene_put_numbers(scene, "objects/0/material/emissive", KE, 3);
    scene_put(scene, "objects/0/material/shininess", SHININESS);
    for (size_t i = 0; i < lights->count; i++) {
        const lamp *light = &lights->lamps[i];
        studio_add_light(scene, light->type);
        scene_put_numbers(scene, light_key(i, "position"), light->position, 3);
        scene_put_numbers(scene, light_key(i, "direction"), light->direction, 3);
        scene_put(scene, light_key(i, "outer"), light->outer);
        scene_put(scene, light_key(i, "inner"), light->inner);
        scene_put_numbers(scene, light_key(i, "ambient"), light->ambient, 3);
        scene_put_numbers(scene, light_key(i, "diffuse"), light->diffuse, 3);
        scene_put_numbers(scene, light_key(i, "specular"), light->specular, 3);
        scene_put_numbers(scene, light_key(i, "attenuation"), light->attenuation, 3);
    }
    return scene;
}

static void assert_color(const ms_pixels *pixels, int x, int y, dvec3 color) {
    assert_pixel(pixels, x, y, 255 * fmin(color.x, 1), 255 * fmin(color.y, 1),
                 255 * fmin(color.z, 1));
}

/* 0 where the colour is too near a step between bands to say which side floats will fall. */
static double toon_band(dvec3 color) {
    double mean = (color.x + color.y + color.z) / 3;
    if (fmin(fabs(mean - 0.95), fmin(fabs(mean - 0.5), fabs(mean - 0.25))) < 0.002) {
        return 0;
    }
    return mean > 0.95 ? 1 : mean > 0.5 ? 0.6 : mean > 0.25 ? 0.3 : 0.2;
}

static void check_shader(ms_renderer *renderer, const char *shader, const rig *lights) {
    ms_scene *scene = lit_scene(studio_quad(), shader, lights);
    const ms_pixels *pixels = studio_shoot(renderer, scene, NULL);
    for (int y = 8; y <= 56; y += 4) {
        for (int x = 8; x <= 56; x += 4) {
            double point[3];
            studio_point(x, y, point);
            dvec3 color =
                strcmp(shader, "gouraud") == 0
                    ? per_vertex(lights, dvec3_load(point))
                    : formula(lights, strcmp(shader, "blinn") == 0, dvec3_load(point), FACING);
            double band = strcmp(shader, "toon") == 0 ? toon_band(color) : 1;
            if (band > 0) {
                assert_color(pixels, x, y, dvec3_scale(color, band));
            }
        }
    }
    ms_scene_destroy(scene);
}

static const char *const lit_shaders[] = {"phong", "blinn", "gouraud", "toon"};

static void each_kind_of_light_follows_the_formula(void **state) {
    uint64_t seed = 7;
    for (int type = MS_LIGHT_DIRECTIONAL; type <= MS_LIGHT_SPOT; type++) {
        for (size_t trial = 0; trial < 12; trial++) {
            rig lights = {{random_lamp(&seed, (ms_light_type)type, 1.6)}, 1};
            check_shader(*state, lit_shaders[trial % 4], &lights);
        }
    }
}

static void many_lights_add_up(void **state) {
    uint64_t seed = 11;
    rig lights = {.count = MOST_LIGHTS};
    for (size_t i = 0; i < MOST_LIGHTS; i++) {
        lights.lamps[i] = random_lamp(&seed, (ms_light_type)(i % 3), 0.12);
    }
    for (size_t i = 0; i < 4; i++) {
        check_shader(*state, lit_shaders[i], &lights);
    }
}

static void no_lights_leave_ambient_and_emissive(void **state) {
    check_shader(*state, "phong", &(rig){0});
}

static const rig sun = {
    {{MS_LIGHT_DIRECTIONAL, .direction = {0.3, -0.5, -1}, .inner = 1, .outer = 2,
      .diffuse = {1, 1, 1}, .specular = {1, 1, 1}, .attenuation = {1, 0, 0}}},
    1};

static void a_light_that_is_off_adds_nothing(void **state) {
    ms_scene *scene = lit_scene(studio_quad(), "phong", &sun);
    scene_put(scene, "lights/0/enabled", 0);
    assert_color(studio_shoot(*state, scene, NULL), 32, 32,
                 formula(&(rig){0}, false, (dvec3){0}, FACING));
    ms_scene_destroy(scene);
}

static const char slope[] = "v -1 -1 1\nv 1 -1 1\nv 1 1 -1\nv -1 1 -1\n";

static const char *slope_file(const char *name, const char *faces) {
    char text[256];
    snprintf(text, sizeof text, "%s%s", slope, faces);
    return scratch_text(name, text);
}

static void normals_go_through_the_inverse_transpose(void **state) {
    const char *const faces[] = {"vn 0 1 1\nf 1//1 2//1 3//1 4//1\n", "s 1\nf 1 2 3 4\n",
                                 "s off\nf 1 2 3 4\n"};
    for (size_t i = 0; i < 3; i++) {
        ms_scene *scene = lit_scene(slope_file("slope.obj", faces[i]), "phong", &sun);
        scene_put(scene, "objects/0/scale", i == 1 ? -1 : 1, 2, 0.5);
        dvec3 normal = dvec3_unit((dvec3){0, 1 / 2.0, 1 / 0.5}, FACING);
        assert_color(studio_shoot(*state, scene, NULL), 32, 32,
                     formula(&sun, false, (dvec3){0}, normal));
        scene_put_text(scene, "shader", "normals");
        assert_color(studio_shoot(*state, scene, NULL), 32, 32, (dvec3){0, M_SQRT1_2, M_SQRT1_2});
        ms_scene_destroy(scene);
    }
}

static void a_back_face_is_lit_as_its_other_side(void **state) {
    ms_scene *scene = lit_scene(studio_quad(), "blinn", &sun);
    scene_put(scene, "objects/0/rotation", 0, 180, 0);
    assert_color(studio_shoot(*state, scene, NULL), 32, 32,
                 formula(&sun, true, (dvec3){0}, FACING));
    scene_put_text(scene, "shader", "gouraud");
    assert_color(studio_shoot(*state, scene, NULL), 32, 32,
                 dvec3_scale(dvec3_add(formula(&sun, true, (dvec3){1, -1, 0}, FACING),
                                       formula(&sun, true, (dvec3){-1, 1, 0}, FACING)),
                             0.5));
    ms_scene_destroy(scene);
}

static void a_wrong_normal_on_a_front_face_shows(void **state) {
    const char *file = slope_file("inwards.obj", "vn 0 0 -1\nf 1//1 2//1 3//1 4//1\n");
    ms_scene *scene = lit_scene(file, "phong", &sun);
    assert_color(studio_shoot(*state, scene, NULL), 32, 32,
                 formula(&sun, false, (dvec3){0}, (dvec3){0, 0, -1}));
    ms_scene_destroy(scene);
}

static void the_unlit_shaders_ignore_the_lights(void **state) {
    const char *file = scratch_text("tinted.obj", "v -1 -1 0 0.2 0.4 1\nv 1 -1 0 0.2 0.4 1\n"
                                                  "v 0 1 0 0.2 0.4 1\nf 1 2 3\n");
    ms_scene *scene = lit_scene(file, "albedo", &sun);
    assert_color(studio_shoot(*state, scene, NULL), 32, 32, dvec3_load(KD));
    scene_put_text(scene, "shader", "vertex-color");
    assert_color(studio_shoot(*state, scene, NULL), 32, 32, (dvec3){0.2, 0.4, 1});
    scene_put_text(scene, "shader", "fill");
    scene_put(scene, "uniforms/fillColor", 1, 0.5, 0.25);
    assert_color(studio_shoot(*state, scene, NULL), 32, 32, (dvec3){1, 0.5, 0.25});

    studio_lights_off(scene);
    studio_add_sun(scene, 0, 0, 1);
    scene_put(scene, "objects/0/material/specular", 0, 0, 0);
    scene_put(scene, "objects/0/material/emissive", 0, 0, 0);
    for (size_t i = 0; i < 3; i++) {
        scene_put_text(scene, "shader", lit_shaders[i]);
        assert_color(studio_shoot(*state, scene, NULL), 32, 32,
                     (dvec3){0.2 * KD[0], 0.4 * KD[1], KD[2]});
    }
    ms_scene_destroy(scene);
}

static void a_scene_far_from_the_origin_looks_the_same(void **state) {
    const double far[3] = {5432101.25, 654321.5, -7654321.75};
    uint64_t seed = 3;
    rig lights = {{random_lamp(&seed, MS_LIGHT_POINT, 1)}, 1};
    lights.lamps[0].position[2] = 0.7;
    rig moved = lights;
    dvec3_store(dvec3_add(dvec3_load(lights.lamps[0].position), dvec3_load(far)),
                moved.lamps[0].position);
    ms_scene *scene = lit_scene(studio_quad(), "phong", &moved);
    scene_put_numbers(scene, "objects/0/position", far, 3);
    scene_put_numbers(scene, "camera/target", far, 3);
    scene_put(scene, "camera/eye", far[0], far[1], far[2] + 3);
    const ms_pixels *pixels = studio_shoot(*state, scene, NULL);
    for (int i = 8; i <= 56; i++) {
        double point[3];
        studio_point(i, i, point);
        assert_color(pixels, i, i, formula(&lights, false, dvec3_load(point), FACING));
    }
    ms_scene_destroy(scene);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kind_of_light_follows_the_formula),
        cmocka_unit_test(many_lights_add_up),
        cmocka_unit_test(no_lights_leave_ambient_and_emissive),
        cmocka_unit_test(a_light_that_is_off_adds_nothing),
        cmocka_unit_test(normals_go_through_the_inverse_transpose),
        cmocka_unit_test(a_back_face_is_lit_as_its_other_side),
        cmocka_unit_test(a_wrong_normal_on_a_front_face_shows),
        cmocka_unit_test(the_unlit_shaders_ignore_the_lights),
        cmocka_unit_test(a_scene_far_from_the_origin_looks_the_same)};
    return cmocka_run_group_tests(tests, studio_open, studio_close);
}
