#include "scene/scene.h"

/* Lengths as parts of the scene's radius. */
static const double MARKER_DISTANCE = 0.9;
static const double NUDGE_STEP = 0.05;
/* A file's lights are dimmed together until the strongest lights the scene's centre this much. */
static const double BRIGHTEST_FILE_LIGHT = 3;

static const char *const type_names[] = {
    [MS_LIGHT_DIRECTIONAL] = "directional", [MS_LIGHT_POINT] = "point", [MS_LIGHT_SPOT] = "spot"};

static ms_light_type type_of(const ms_scene *scene, size_t light) {
    const char *name = ms_scene_text(scene, KEY("lights/%zu/type", light));
    for (size_t type = 0; type < COUNT_OF(type_names); type++) {
        if (strcmp(name, type_names[type]) == 0) {
            return (ms_light_type)type;
        }
    }
    return MS_LIGHT_POINT;
}

bool scene_check_lights(const ms_scene *scene, ms_error *error) {
    size_t counts[COUNT_OF(type_names)] = {0};
    for (size_t i = 0; i < ms_scene_count(scene, "lights"); i++) {
        ms_light_type type = type_of(scene, i);
        if (++counts[type] > MS_MAX_LIGHTS_OF_A_TYPE) {
            return fail(error, MS_ERROR_LIMIT, "a scene holds at most %d %s lights",
                        MS_MAX_LIGHTS_OF_A_TYPE, type_names[type]);
        }
    }
    return true;
}

static double light_number(const ms_scene *scene, size_t light, const char *name) {
    return ms_scene_number(scene, KEY("lights/%zu/%s", light, name));
}

static dvec3 light_vector(const ms_scene *scene, size_t light, const char *name) {
    return scene_vector(scene, KEY("lights/%zu/%s", light, name));
}

static bool set_vector(ms_scene *scene, size_t light, const char *name, dvec3 value,
                       ms_error *error) {
    return scene_set_vector(scene, KEY("lights/%zu/%s", light, name), value, error);
}

static bool set_number(ms_scene *scene, size_t light, const char *name, double value,
                       ms_error *error) {
    return ms_scene_set_number(scene, KEY("lights/%zu/%s", light, name), value, error);
}

static void store_floats(dvec3 value, double scale, float out[3]) {
    out[0] = (float)(value.x * scale);
    out[1] = (float)(value.y * scale);
    out[2] = (float)(value.z * scale);
}

static dmat4 camera_to_world(const ms_camera *camera) {
    dmat4 matrix = dmat4_identity();
    dmat4_invert(camera_view_matrix(camera), &matrix);
    return matrix;
}

static ms_light read_light(const ms_scene *scene, size_t index, const dmat4 *from_camera) {
    ms_light light = {.type = type_of(scene, index),
                      .enabled = light_number(scene, index, "enabled") != 0,
                      .follows_camera = light_number(scene, index, "follows_camera") != 0,
                      .inner = (float)light_number(scene, index, "inner"),
                      .outer = (float)light_number(scene, index, "outer")};
    dvec3 position = light_vector(scene, index, "position");
    dvec3 direction = dvec3_unit(light_vector(scene, index, "direction"), (dvec3){0, 0, -1});
    if (light.follows_camera) {
        position = dmat4_point(from_camera, position);
        direction = dmat4_direction(from_camera, direction);
    }
    if (light.type == MS_LIGHT_DIRECTIONAL) {
        double radius = bounds_ball(&scene->framing, &position);
        position = dvec3_sub(position, dvec3_scale(direction, MARKER_DISTANCE * radius));
    }
    dvec3_store(position, light.position);
    dvec3_store(direction, light.direction);
    double intensity = light_number(scene, index, "intensity");
    store_floats(light_vector(scene, index, "ambient"), intensity, light.ambient);
    store_floats(light_vector(scene, index, "diffuse"), intensity, light.diffuse);
    store_floats(light_vector(scene, index, "specular"), intensity, light.specular);
    store_floats(light_vector(scene, index, "attenuation"), 1, light.attenuation);
    return light;
}

size_t ms_scene_lights(const ms_scene *scene, const ms_camera *camera,
                       ms_light lights[MS_MAX_LIGHTS]) {
    ms_camera own = camera ? *camera : ms_scene_camera(scene, 1);
    dmat4 from_camera = camera_to_world(&own);
    size_t count = size_min(ms_scene_count(scene, "lights"), MS_MAX_LIGHTS);
    for (size_t i = 0; i < count; i++) {
        lights[i] = read_light(scene, i, &from_camera);
    }
    return count;
}

static bool append_light(ms_scene *scene, const char *type, dvec3 position, dvec3 direction,
                         dvec3 color, size_t *light, ms_error *error) {
    return scene_append(scene, "lights", light, error) &&
           ms_scene_set_text(scene, KEY("lights/%zu/type", *light), type, error) &&
           set_vector(scene, *light, "position", position, error) &&
           set_vector(scene, *light, "direction", direction, error) &&
           set_vector(scene, *light, "diffuse", color, error) &&
           set_vector(scene, *light, "specular", color, error);
}

/* To about three digits of `size`, so that the panel shows 1.25 rather than 1.2483714. */
static dvec3 rounded(dvec3 value, double size) {
    double scale = pow(10, 2 - floor(log10(size)));
    return (dvec3){round(value.x * scale) / scale, round(value.y * scale) / scale,
                   round(value.z * scale) / scale};
}

int ms_scene_add_light(ms_scene *scene, ms_light_type type, ms_error *error) {
    if ((size_t)type >= COUNT_OF(type_names)) {
        fail(error, MS_ERROR_ARGUMENT, "there is no light type %d", (int)type);
        return -1;
    }
    dvec3 centre;
    double radius = bounds_ball(&scene->framing, &centre);
    ms_camera camera = ms_scene_camera(scene, 1);
    dmat4 from_camera = camera_to_world(&camera);
    /* In front of the model and in view, each new one further round. */
    double angle = (double)ms_scene_count(scene, "lights") * 137.5 * RADIANS_PER_DEGREE;
    dvec3 side =
        dmat4_direction(&from_camera, (dvec3){0.6 * cos(angle + 2), 0.5 * sin(angle + 2), 0.8});
    dvec3 position = rounded(dvec3_add(centre, dvec3_scale(side, radius)), radius);
    json_t *before = json_deep_copy(scene->document);
    size_t light = 0;
    bool ok = (before || fail_memory(error)) &&
              append_light(scene, type_names[type], position, rounded(dvec3_scale(side, -1), 1),
                           (dvec3){1, 1, 1}, &light, error) &&
              (type != MS_LIGHT_SPOT || (set_number(scene, light, "inner", 20, error) &&
                                         set_number(scene, light, "outer", 30, error)));
    return scene_keep_if(ok, scene, before) ? (int)light : -1;
}

bool ms_scene_move_light(ms_scene *scene, size_t light, const double position[3], ms_error *error) {
    ms_camera camera = ms_scene_camera(scene, 1);
    dmat4 to_stored = light_number(scene, light, "follows_camera") != 0
                          ? camera_view_matrix(&camera)
                          : dmat4_identity();
    if (type_of(scene, light) != MS_LIGHT_DIRECTIONAL) {
        return set_vector(scene, light, "position", dmat4_point(&to_stored, dvec3_load(position)),
                          error);
    }
    dvec3 centre;
    bounds_ball(&scene->framing, &centre);
    dvec3 direction = dmat4_direction(&to_stored, dvec3_sub(centre, dvec3_load(position)));
    return set_vector(scene, light, "direction", dvec3_unit(direction, (dvec3){0, 0, -1}), error);
}

bool ms_scene_nudge_light(ms_scene *scene, size_t light, const double steps[3], ms_error *error) {
    ms_camera camera = ms_scene_camera(scene, 1);
    dmat4 from_camera = camera_to_world(&camera);
    dvec3 centre;
    double step = NUDGE_STEP * bounds_ball(&scene->framing, &centre);
    ms_light moved = read_light(scene, light, &from_camera);
    dvec3 shift = dmat4_direction(&from_camera, dvec3_scale(dvec3_load(steps), step));
    dvec3_store(dvec3_add(dvec3_load(moved.position), shift), moved.position);
    return ms_scene_move_light(scene, light, moved.position, error);
}

int ms_scene_light_at(const ms_scene *scene, ms_screen_point point, double radius) {
    ms_camera camera = ms_scene_camera(scene, point.width / point.height);
    ms_light lights[MS_MAX_LIGHTS];
    size_t count = ms_scene_lights(scene, &camera, lights);
    int nearest = -1;
    for (size_t i = 0; i < count; i++) {
        ms_screen_point marker = point;
        if (ms_camera_project(camera, lights[i].position, &marker) &&
            hypot(marker.x - point.x, marker.y - point.y) <= radius) {
            radius = hypot(marker.x - point.x, marker.y - point.y);
            nearest = (int)i;
        }
    }
    return nearest;
}

static dvec3 load_floats(const float values[3]) {
    return (dvec3){values[0], values[1], values[2]};
}

static double strength_at_centre(const ms_scene *scene, size_t object, const file_light *stored) {
    if (strcmp(stored->type, type_names[MS_LIGHT_DIRECTIONAL]) == 0) {
        return stored->intensity;
    }
    dvec3 centre;
    double radius = bounds_ball(&scene->framing, &centre);
    dmat4 matrix = scene_node_matrix(scene, object, stored->node);
    double distance = fmax(dvec3_length(dvec3_sub(dvec3_load(&matrix.m[12]), centre)), radius / 4);
    double fade =
        dvec3_dot(load_floats(stored->attenuation), (dvec3){1, distance, distance * distance});
    return fade > 0 ? stored->intensity / fade : stored->intensity;
}

static bool copy_file_lights(ms_scene *scene, size_t object, const ms_model *model,
                             ms_error *error) {
    double strongest = BRIGHTEST_FILE_LIGHT;
    for (size_t i = 0; i < model->info.lights; i++) {
        strongest = fmax(strongest, strength_at_centre(scene, object, &model->lights[i]));
    }
    bool ok =
        json_object_set_new(scene->document, "lights", json_array()) == 0 || fail_memory(error);
    for (size_t i = 0; ok && i < model->info.lights; i++) {
        const file_light *stored = &model->lights[i];
        dmat4 matrix = scene_node_matrix(scene, object, stored->node);
        dvec3 direction =
            dvec3_unit(dmat4_direction(&matrix, (dvec3){0, 0, -1}), (dvec3){0, 0, -1});
        size_t light;
        ok = append_light(scene, stored->type, dvec3_load(&matrix.m[12]), direction,
                          load_floats(stored->color), &light, error) &&
             set_number(scene, light, "intensity",
                        stored->intensity * BRIGHTEST_FILE_LIGHT / strongest, error) &&
             set_vector(scene, light, "attenuation", load_floats(stored->attenuation), error) &&
             set_number(scene, light, "inner", fmin(stored->inner, 180), error) &&
             set_number(scene, light, "outer", fmin(stored->outer, 180), error);
    }
    return ok;
}

bool ms_scene_use_file_lights(ms_scene *scene, size_t object, ms_error *error) {
    const ms_model *model = ms_scene_model(scene, object);
    if (!model || model->info.lights == 0) {
        return fail(error, MS_ERROR_ARGUMENT, "object %zu has no lights", object);
    }
    json_t *before = json_deep_copy(scene->document);
    return scene_keep_if((before || fail_memory(error)) &&
                             copy_file_lights(scene, object, model, error),
                         scene, before);
}
