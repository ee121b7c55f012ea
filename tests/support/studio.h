/* A GL context with a renderer, and scenes and pixels to test with. Any failure fails the test. */
#ifndef MESHSCOPE_TESTS_STUDIO_H
#define MESHSCOPE_TESTS_STUDIO_H

#include "support/scenes.h"

#include <meshscope/renderer.h>

/* Group set-ups and the tear-down for cmocka_run_group_tests: each test's `*state` is then an
 * ms_renderer. */
int studio_open(void **state);
int studio_open_core(void **state);
int studio_close(void **state);

enum { STUDIO_SIDE = 65, STUDIO_MIDDLE = 32 };

/* STUDIO_SIDE pixels each way. */
ms_view studio_view(void);
/* An updated scene of `input`, seen from (0, 0, 3) on black, without anti-aliasing. */
ms_scene *studio_scene(const char *input);
/* An OBJ square from -1 to 1 in the plane z = 0, facing +Z, with UVs and normals. */
const char *studio_quad(void);
/* The same square as glTF, with a second UV set that is the first mirrored in U. `material` is its
 * material's JSON with single quotes, in which texture 0 is the file `image`, unfiltered. */
const char *studio_gltf_quad(const char *material, const char *image);
/* A glTF triangle from (-0.5, -0.5) and (0.5, -0.5) up to (0, 0.5). Its morph target raises the tip
 * by 0.5, and in the clip "lean" joint 1 takes the tip 1 to the right in a second. */
const char *studio_rig(void);
/* Writes a scratch PNG from RGBA rows, the top one first, and returns its path. */
const char *studio_png(const char *name, int width, int height, const uint8_t *rgba);
/* Where the studio's camera sees the plane z = 0 at the centre of a pixel. */
void studio_point(int x, int y, double point[3]);

/* Takes away the lights, the ambient light and the environment. */
void studio_lights_off(ms_scene *scene);
/* Returns its number. */
size_t studio_add_light(ms_scene *scene, ms_light_type type);
/* Adds a white directional light that shines from (x, y, z). */
void studio_add_sun(ms_scene *scene, double x, double y, double z);
/* The key "lights/`light`/`field`". It lasts until the next call. */
const char *light_key(size_t light, const char *field);

/* A snapshot that lasts until the next one. `view` may be null. A shader's error fails the test. */
const ms_pixels *studio_shoot(ms_renderer *renderer, const ms_scene *scene, const ms_view *view);
const uint8_t *pixel_at(const ms_pixels *pixels, int x, int y);
/* The pixel where the studio's camera sees the point (x, y, 0). */
const uint8_t *pixel_over(const ms_pixels *pixels, double x, double y);

/* Within two steps of 255 in each channel. */
#define assert_pixel(pixels, x, y, red, green, blue)                                               \
    do {                                                                                           \
        const uint8_t *pixel_ = pixel_at(pixels, x, y);                                            \
        const double wanted_[3] = {red, green, blue};                                              \
        if (!pixel_is_near(pixel_, wanted_)) {                                                     \
            fail_msg("pixel %d,%d is %d %d %d, not %.1f %.1f %.1f", x, y, pixel_[0], pixel_[1],    \
                     pixel_[2], wanted_[0], wanted_[1], wanted_[2]);                               \
        }                                                                                          \
    } while (0)
bool pixel_is_near(const uint8_t *pixel, const double wanted[3]);

#endif
