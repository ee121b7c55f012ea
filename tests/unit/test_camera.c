/* The camera and the lights. */
#include "scene/world.h"
#include "support/scenes.h"

static const ms_camera front = {.eye = {0, 0, 3}, .up = {0, 1, 0}, .fov = 90};

static dvec3 to_clip_space(const ms_camera *camera, double aspect, const ms_bounds *bounds,
                           dvec3 point) {
    dmat4 both = dmat4_multiply(camera_projection_matrix(camera, aspect, bounds),
                                camera_view_matrix(camera));
    double w = both.m[3] * point.x + both.m[7] * point.y + both.m[11] * point.z + both.m[15];
    assert_true(w > 0);
    return dvec3_scale(dmat4_point(&both, point), 1 / w);
}

static void frames_and_clips_at_any_scale(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int run = 0; run < 500; run++) {
        double size = pow(10, random_between(&seed, -9, 9));
        double aspect = random_between(&seed, 0.4, 3);
        ms_bounds bounds = {.valid = true};
        for (size_t axis = 0; axis < 3; axis++) {
            bounds.min[axis] = size * random_between(&seed, -100, 100);
            bounds.max[axis] = bounds.min[axis] + size * random_between(&seed, 0.5, 1);
        }
        ms_camera camera =
            ms_camera_orbit(front, random_between(&seed, 0, 360), random_between(&seed, -90, 90));
        camera.fov = random_between(&seed, 10, 80);
        camera.orthographic = run % 2;
        camera = ms_camera_frame(camera, bounds, aspect);
        double widest = 0;
        for (unsigned corner = 0; corner < 8; corner++) {
            dvec3 point = {(corner & 1 ? bounds.max : bounds.min)[0],
                           (corner & 2 ? bounds.max : bounds.min)[1],
                           (corner & 4 ? bounds.max : bounds.min)[2]};
            dvec3 clip = to_clip_space(&camera, aspect, &bounds, point);
            assert_true(fabs(clip.z) < 1);
            widest = fmax(widest, fmax(fabs(clip.x), fabs(clip.y)));
        }
        assert_true(widest > 0.6 && widest < 1);
    }
}

static void projects_and_drags(void **state) {
    (void)state;
    /* At 90 degrees the picture spans 6 units at distance 3. */
    ms_screen_point point = {.width = 200, .height = 100};
    assert_true(ms_camera_project(front, (double[]){3, 1.5, 0}, &point));
    assert_near(point.x, 150, 1e-9);
    assert_near(point.y, 25, 1e-9);
    assert_false(ms_camera_project(front, (double[]){0, 0, 4}, &point));
    double position[3] = {0, 0, 1};
    ms_camera_drag(front, point, position);
    assert_vector(position, 2, 1, 1);
}

static void moves_as_the_pointer_does(void **state) {
    (void)state;
    assert_vector(ms_camera_orbit(front, 90, 0).eye, 3, 0, 0);
    assert_vector(ms_camera_orbit(front, 0, 30).eye, 0, 1.5, 1.5 * sqrt(3));
    assert_true(ms_camera_orbit(front, 0, 120).eye[2] > 0);
    assert_vector(ms_camera_pan(front, 50, 25, 100).target, -3, 1.5, 0);

    ms_screen_point cursor = {150, 25, 200, 100};
    ms_camera closer = ms_camera_zoom(front, 0.5, cursor);
    assert_vector(closer.eye, 1.5, 0.75, 1.5);
    assert_true(ms_camera_project(closer, (double[]){3, 1.5, 0}, &cursor));
    assert_near(cursor.x, 150, 1e-9);

    ms_camera top = ms_camera_axis_view(front, MS_VIEW_TOP);
    assert_vector(top.eye, 0, 3, 0);
    assert_true(ms_camera_project(top, (double[]){3, 0, -1.5}, &cursor));
    assert_true(fabs(cursor.x - 150) < 1e-9 && fabs(cursor.y - 25) < 1e-9);
    assert_vector(ms_camera_orbit(top, 0, -90).eye, 0, 0, 3);
}

static void default_lights_follow_the_camera_until_replaced(void **state) {
    (void)state;
    ms_scene *scene = scene_opened("builtin:cube");
    ms_light ahead[MS_MAX_LIGHTS] = {0};
    ms_light behind[MS_MAX_LIGHTS] = {0};
    ms_camera back = ms_camera_axis_view(front, MS_VIEW_BACK);
    scene_put(scene, "lights/0/intensity", 2);
    size_t count = ms_scene_lights(scene, &front, ahead);
    assert_true(count > 1 && ms_scene_lights(scene, &back, behind) == count);
    assert_true(ahead[0].direction[2] < -0.5);
    assert_vector(behind[0].direction, -ahead[0].direction[0], ahead[0].direction[1],
                  -ahead[0].direction[2]);
    ms_scene_destroy(scene);

    scene = scene_opened(scratch_text("dark.scope.json", "{\"meshscope\": 1, \"lights\": []}"));
    assert_int_equal(ms_scene_lights(scene, &front, ahead), 0);
    ms_scene_destroy(scene);
}

static void adds_moves_and_picks_lights(void **state) {
    (void)state;
    ms_scene *scene = scene_opened("builtin:cube");
    ms_error error;
    assert_ok(ms_scene_set_camera(scene, &front, &error), &error);
    size_t spot = (size_t)ms_scene_add_light(scene, MS_LIGHT_SPOT, &error);
    assert_ok(ms_scene_move_light(scene, spot, (double[]){3, 1.5, 0}, &error), &error);
    assert_int_equal(ms_scene_light_at(scene, (ms_screen_point){152, 25, 200, 100}, 5), spot);
    assert_int_equal(ms_scene_light_at(scene, (ms_screen_point){160, 25, 200, 100}, 5), -1);
    assert_ok(ms_scene_nudge_light(scene, spot, (double[]){0, 1, 0}, &error) &&
                  ms_scene_move_light(scene, 0, (double[]){0, 9, 0}, &error),
              &error);
    ms_light lights[MS_MAX_LIGHTS];
    ms_scene_lights(scene, &front, lights);
    assert_true(lights[spot].position[0] == 3 && lights[spot].position[1] > 1.5);
    assert_vector(lights[0].direction, 0, -1, 0);

    for (int i = 1; i < MS_MAX_LIGHTS_OF_A_TYPE; i++) {
        assert_ok(ms_scene_add_light(scene, MS_LIGHT_SPOT, &error) >= 0, &error);
    }
    size_t count = ms_scene_count(scene, "lights");
    assert_int_equal(ms_scene_add_light(scene, MS_LIGHT_SPOT, &error), -1);
    assert_int_equal(error.code, MS_ERROR_LIMIT);
    assert_int_equal(ms_scene_count(scene, "lights"), count);
    ms_scene_destroy(scene);
}

static void uses_the_files_camera_and_lights(void **state) {
    (void)state;
    /* Both stand at +X and look back at the origin. */
    ms_scene *scene = scene_opened(scratch_text(
        "rig.gltf", "{\"asset\": {\"version\": \"2.0\"}, \"scenes\": [{\"nodes\": [0]}],"
                    "\"nodes\": [{\"camera\": 0, \"translation\": [4, 0, 0], \"rotation\": [0, "
                    "0.70710678, 0, 0.70710678],"
                    "\"extensions\": {\"KHR_lights_punctual\": {\"light\": 0}}}],"
                    "\"cameras\": [{\"type\": \"perspective\", \"perspective\": {\"yfov\": 0.5, "
                    "\"znear\": 1}}],"
                    "\"extensions\": {\"KHR_lights_punctual\": {\"lights\": [{\"type\": \"spot\", "
                    "\"color\": [1, 0.5, 0],"
                    "\"intensity\": 16, \"spot\": {\"outerConeAngle\": 0.5}}]}}}"));
    ms_error error;
    assert_ok(ms_scene_use_file_camera(scene, 0, 0, &error) &&
                  ms_scene_use_file_lights(scene, 0, &error),
              &error);
    ms_camera camera = ms_scene_camera(scene, 1);
    assert_vector(camera.eye, 4, 0, 0);
    assert_vector(camera.target, 0, 0, 0);
    assert_near(camera.fov, 0.5 * 180 / M_PI, 1e-5);
    ms_light lights[MS_MAX_LIGHTS];
    assert_int_equal(ms_scene_lights(scene, &camera, lights), 1);
    assert_vector(lights[0].direction, -1, 0, 0);
    assert_vector(lights[0].diffuse, 16, 8, 0);
    assert_near(lights[0].outer, 0.5 * 180 / M_PI, 1e-4);
    ms_scene_destroy(scene);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_and_clips_at_any_scale),
        cmocka_unit_test(projects_and_drags),
        cmocka_unit_test(moves_as_the_pointer_does),
        cmocka_unit_test(default_lights_follow_the_camera_until_replaced),
        cmocka_unit_test(adds_moves_and_picks_lights),
        cmocka_unit_test(uses_the_files_camera_and_lights)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
