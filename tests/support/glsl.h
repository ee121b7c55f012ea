/* Shaders given as text, and questions about them. Any failure fails the test. */
#ifndef MESHSCOPE_TESTS_GLSL_H
#define MESHSCOPE_TESTS_GLSL_H

#include "support/studio.h"

#include <meshscope/shader.h>

#define GLSL "#version 330 core\n"
#define PLAIN_VERTEX                                                                               \
    GLSL "in vec3 aPos; uniform mat4 MVP; void main() { gl_Position = MVP * vec4(aPos, 1); }"
#define WHITE_FRAGMENT GLSL "out vec4 o; void main() { o = vec4(1); }"

/* The stages are written as test.vert, test.frag and so on, in a new folder. Null leaves one out.
 */
typedef struct stage_texts {
    const char *input; /* null: the studio's quad */
    const char *vert, *frag, *geom, *tesc, *tese;
} stage_texts;

/* studio_scene with that shader. */
ms_scene *glsl_scene(stage_texts stages);
#define GLSL_SCENE(...) glsl_scene((stage_texts){.input = __VA_ARGS__})

/* These results last until the next call of the same function, or glsl_close. */
const ms_reflection *glsl_reflect(ms_renderer *renderer, const ms_scene *scene);
const ms_table *glsl_capture(ms_renderer *renderer, const ms_scene *scene);
/* A shader that does not compile fails the test. */
const ms_probe *glsl_probe(ms_renderer *renderer, const ms_scene *scene, ms_probe_desc desc);
#define PROBE_MIDDLE(renderer, scene)                                                              \
    glsl_probe(renderer, scene, (ms_probe_desc){.x = STUDIO_MIDDLE, .y = STUDIO_MIDDLE})
/* The tear-down, in place of studio_close. */
int glsl_close(void **state);

/* An input or uniform. */
const ms_variable *variable_named(const ms_reflection *reflection, const char *name);
/* The first with this code. */
const ms_finding *message_with(const ms_findings *messages, const char *code);
double cell_value(const ms_table *table, const char *column, size_t row, size_t component);

#define assert_numbers(got, tolerance, ...)                                                        \
    do {                                                                                           \
        const double *numbers_ = (got);                                                            \
        const double expected_[] = {__VA_ARGS__};                                                  \
        for (size_t i_ = 0; i_ < sizeof expected_ / sizeof *expected_; i_++) {                     \
            assert_near(numbers_[i_], expected_[i_], tolerance);                                   \
        }                                                                                          \
    } while (0)

#endif
