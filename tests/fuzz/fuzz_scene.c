/* A scene file that opens must save, and open again. No model is loaded. */
#include "scene/scene.h"

#include <stdlib.h>

static const char path[] = "/no-such-folder/fuzz.scope.json";

static void read_values(const ms_scene *scene) {
    ms_light lights[MS_MAX_LIGHTS];
    ms_camera camera = ms_scene_camera(scene, 1);
    ms_scene_lights(scene, &camera, lights);
    for (size_t object = 0; object < ms_scene_count(scene, "objects"); object++) {
        ms_scene_material(scene, object, 0);
        scene_object_matrix(scene, object);
    }
    ms_scene_update_is_slow(scene);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ms_error error;
    ms_scene *scene = scene_parse((const char *)data, size, path, &error);
    if (!scene) {
        return 0;
    }
    read_values(scene);
    char *text = scene_print(scene, path, &error);
    ms_scene *again = text ? scene_parse(text, strlen(text), path, &error) : NULL;
    if (!again || ms_scene_count(again, "objects") != ms_scene_count(scene, "objects")) {
        abort();
    }
    free(text);
    ms_scene_destroy(again);
    ms_scene_destroy(scene);
    return 0;
}
