/* A GL context with a renderer, and scenes and pixels to test with. Any failure fails the test. */
#ifndef MESHSCOPE_TESTS_STUDIO_H
#define MESHSCOPE_TESTS_STUDIO_H

#include "support/support.h"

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
/* Where the studio's camera sees the plane z = 0 at the centre of a pixel. */
void studio_point(int x, int y, double point[3]);

/* Each sets a key and updates the scene. */
void studio_set_text(ms_scene *scene, const char *key, const char *text);
void studio_set_numbers(ms_scene *scene, const char *key, const double *values, size_t count);
#define studio_set(scene, key, ...)                                                                \
    studio_set_numbers(scene, key, (const double[]){__VA_ARGS__},                                  \
                       sizeof((const double[]){__VA_ARGS__}) / sizeof(double))

/* A snapshot that lasts until the next one. `view` may be null. A shader's error fails the test. */
const ms_pixels *studio_shoot(ms_renderer *renderer, const ms_scene *scene, const ms_view *view);
const uint8_t *pixel_at(const ms_pixels *pixels, int x, int y);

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
