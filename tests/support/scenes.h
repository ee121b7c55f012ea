/* Scenes for tests that need no GL. Any failure fails the test. */
#ifndef MESHSCOPE_TESTS_SCENES_H
#define MESHSCOPE_TESTS_SCENES_H

#include "support/support.h"

#include <meshscope/light.h>

/* Opened and updated; the caller destroys it. */
ms_scene *scene_opened(const char *input);
/* Each sets a key and updates the scene. */
void scene_put_text(ms_scene *scene, const char *key, const char *text);
void scene_put_numbers(ms_scene *scene, const char *key, const double *values, size_t count);
#define scene_put(scene, key, ...)                                                                 \
    scene_put_numbers(scene, key, (const double[]){__VA_ARGS__},                                   \
                      sizeof((const double[]){__VA_ARGS__}) / sizeof(double))

#define assert_vector(got, x, y, z)                                                                \
    do {                                                                                           \
        assert_near((got)[0], x, 1e-6);                                                            \
        assert_near((got)[1], y, 1e-6);                                                            \
        assert_near((got)[2], z, 1e-6);                                                            \
    } while (0)

#endif
