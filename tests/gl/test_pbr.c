/* pbr against the formulas of the glTF 2.0 specification, appendix B. */
#include "base/transform.h"
#include "support/studio.h"

#include <stdio.h>

static const dvec3 FACING = {0, 0, 1};

static double to_srgb(double linear) {
    linear = fmin(linear, 1);
    return 255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055);
}

static double from_srgb(int byte) {
    return pow((byte / 255.0 + 0.055) / 1.055, 2.4);
}

static double mix(double a, double b, double share) {
    return a + (b - a) * share;
}

/* The BRDF times the cosine, composed as the specification does: a dielectric mixed with a metal.
 */
static double reflected(double base, double metallic, double roughness, dvec3 l, dvec3 v) {
    dvec3 h = dvec3_unit(dvec3_add(l, v), FACING);
    double a2 = pow(roughness, 4);
    double distribution = a2 / (M_PI * pow(h.z * h.z * (a2 - 1) + 1, 2));
    double visibility =
        1 / (l.z + sqrt(a2 + (1 - a2) * l.z * l.z)) / (v.z + sqrt(a2 + (1 - a2) * v.z * v.z));
    double specular = visibility * distribution;
    double schlick = pow(1 - fabs(dvec3_dot(v, h)), 5);
    double dielectric = mix(base / M_PI, specular, 0.04 + 0.96 * schlick);
    double metal = specular * (base + (1 - base) * schlick);
    return mix(dielectric, metal, metallic) * l.z;
}

static ms_scene *dark_scene(const char *material, const char *image) {
    ms_scene *scene = studio_scene(studio_gltf_quad(material, image));
    studio_lights_off(scene);
    return scene;
}

static void a_point_light_follows_the_brdf(void **state) {
    uint64_t seed = 5;
    ms_scene *scene = dark_scene("{}", NULL);
    studio_add_light(scene, MS_LIGHT_POINT);
    scene_put(scene, "lights/0/attenuation", 0, 0, 1);
    for (int trial = 0; trial < 30; trial++) {
        double base[3];
        double radiance[3];
        double lamp[3];
        for (int i = 0; i < 3; i++) {
            base[i] = random_between(&seed, 0, 1);
            radiance[i] = random_between(&seed, 1, 8);
            lamp[i] = i < 2 ? random_between(&seed, -2, 2) : random_between(&seed, 0.5, 3);
        }
        double metallic = trial < 6 ? trial % 2 : random_between(&seed, 0, 1);
        double roughness = random_between(&seed, 0.2, 1);
        double exposure = random_between(&seed, 0.5, 2);
        scene_put_numbers(scene, "objects/0/material/diffuse", base, 3);
        scene_put(scene, "objects/0/material/metallic", metallic);
        scene_put(scene, "objects/0/material/roughness", roughness);
        scene_put_numbers(scene, "lights/0/position", lamp, 3);
        scene_put_numbers(scene, "lights/0/diffuse", radiance, 3);
        scene_put(scene, "exposure", exposure);
        const ms_pixels *pixels = studio_shoot(*state, scene, NULL);
        for (int k = 0; k < 49; k++) {
            int x = 8 + k % 7 * 8;
            int y = 8 + k / 7 * 8;
            double point[3];
            studio_point(x, y, point);
            dvec3 offset = dvec3_sub(dvec3_load(lamp), dvec3_load(point));
            dvec3 v = dvec3_unit(dvec3_sub((dvec3){0, 0, 3}, dvec3_load(point)), FACING);
            double color[3];
            for (int i = 0; i < 3; i++) {
                color[i] =
                    to_srgb(exposure * radiance[i] / dvec3_dot(offset, offset) *
                            reflected(base[i], metallic, roughness, dvec3_unit(offset, FACING), v));
            }
            assert_pixel(pixels, x, y, color[0], color[1], color[2]);
        }
    }
    ms_scene_destroy(scene);
}

static void colour_maps_are_srgb_and_data_maps_are_not(void **state) {
    studio_png("one.png", 1, 1, (uint8_t[]){200, 128, 60, 255});
    ms_scene *scene =
        dark_scene("{'pbrMetallicRoughness': {'baseColorTexture': {'index': 0},"
                   "'metallicRoughnessTexture': {'index': 0}},"
                   "'emissiveTexture': {'index': 0}, 'emissiveFactor': [0.1, 0.2, 0.3]}",
                   "one.png");
    studio_add_sun(scene, 0.6, 0, 0.8);
    const int texel[3] = {200, 128, 60};
    double color[3];
    for (int i = 0; i < 3; i++) {
        double base = from_srgb(texel[i]);
        color[i] = to_srgb(0.1 * (i + 1) * base +
                           reflected(base, 60 / 255.0, 128 / 255.0, (dvec3){0.6, 0, 0.8}, FACING));
    }
    assert_pixel(studio_shoot(*state, scene, NULL), 32, 32, color[0], color[1], color[2]);
    scene_put_text(scene, "shader", "albedo");
    assert_pixel(studio_shoot(*state, scene, NULL), 32, 32, 200, 128, 60);
    ms_scene_destroy(scene);
}

static void an_unlit_material_is_its_base_colour(void **state) {
    ms_scene *scene =
        dark_scene("{'pbrMetallicRoughness': {'baseColorFactor': [0.5, 0.2, 0.001, 1]},"
                   "'extensions': {'KHR_materials_unlit': {}}}",
                   NULL);
    assert_pixel(studio_shoot(*state, scene, NULL), 32, 32, to_srgb(0.5), to_srgb(0.2),
                 to_srgb(0.001));
    ms_scene_destroy(scene);
}

static void the_studio_lights_metal_and_occlusion_dims_it(void **state) {
    studio_png("shut.png", 2, 1, (uint8_t[]){255, 255, 255, 255, 0, 255, 255, 255});
    ms_scene *scene = dark_scene("{'occlusionTexture': {'index': 0}}", "shut.png");
    scene_put(scene, "environment_strength", 1);
    for (int step = 0; step <= 4; step++) {
        scene_put(scene, "objects/0/material/roughness", step / 4.0);
        const ms_pixels *pixels = studio_shoot(*state, scene, NULL);
        assert_in_range(pixel_at(pixels, 20, 32)[1], 100, 240);
        assert_pixel(pixels, 44, 32, 0, 0, 0);
    }
    ms_scene_destroy(scene);
}

/* A white mirror in an even light shows that light. Here it is green above and blue below. */
static void a_radiance_file_replaces_the_studio(void **state) {
    static const char header[] = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n";
    uint8_t file[sizeof header - 1 + 32];
    memcpy(file, header, sizeof header - 1);
    for (int i = 0; i < 8; i++) { /* 128 with exponent 127 is a quarter */
        memcpy(file + sizeof header - 1 + 4 * i,
               (uint8_t[]){0, i < 4 ? 128 : 0, i < 4 ? 0 : 128, 127}, 4);
    }
    ms_scene *scene = dark_scene("{'pbrMetallicRoughness': {'roughnessFactor': 0}}", NULL);
    scene_put_text(scene, "environment", scratch_bytes("sky.hdr", file, sizeof file));
    scene_put(scene, "environment_strength", 2);
    const ms_pixels *pixels = studio_shoot(*state, scene, NULL);
    assert_near(pixel_at(pixels, 32, 12)[1], to_srgb(0.5), 2);
    assert_near(pixel_at(pixels, 32, 52)[2], to_srgb(0.5), 2);
    assert_true(pixel_at(pixels, 32, 12)[2] < 20 && pixel_at(pixels, 32, 52)[1] < 20);
    ms_scene_destroy(scene);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_point_light_follows_the_brdf),
        cmocka_unit_test(colour_maps_are_srgb_and_data_maps_are_not),
        cmocka_unit_test(an_unlit_material_is_its_base_colour),
        cmocka_unit_test(the_studio_lights_metal_and_occlusion_dims_it),
        cmocka_unit_test(a_radiance_file_replaces_the_studio)};
    return cmocka_run_group_tests(tests, studio_open_core, studio_close);
}
