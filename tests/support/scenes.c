#include "support/scenes.h"

ms_scene *scene_opened(const char *input) {
    ms_error error;
    ms_scene *scene = ms_scene_open(input, &error);
    assert_ok(scene && ms_scene_update(scene, NULL, &error), &error);
    return scene;
}

void scene_put_text(ms_scene *scene, const char *key, const char *text) {
    ms_error error;
    assert_ok(ms_scene_set_text(scene, key, text, &error) && ms_scene_update(scene, NULL, &error),
              &error);
}

void scene_put_numbers(ms_scene *scene, const char *key, const double *values, size_t count) {
    ms_error error;
    assert_ok(ms_scene_set_numbers(scene, key, values, count, &error) &&
                  ms_scene_update(scene, NULL, &error),
              &error);
}
