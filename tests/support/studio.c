#include "support/studio.h"

#include "headless.h"

#include <stdio.h>

static headless context;
static ms_image *latest_shot;

static int open_context(void **state, bool core_only) {
    ms_error error = {0};
    if (!headless_open(&context, core_only, &error) || !(*state = ms_renderer_create(&error))) {
        fprintf(stderr, "%s\n", error.message);
        return -1;
    }
    return 0;
}

int studio_open(void **state) {
    return open_context(state, false);
}

int studio_open_core(void **state) {
    return open_context(state, true);
}

int studio_close(void **state) {
    ms_image_release(latest_shot);
    latest_shot = NULL;
    ms_renderer_destroy(*state);
    headless_close(&context);
    return 0;
}

ms_view studio_view(void) {
    return (ms_view){.width = STUDIO_SIDE, .height = STUDIO_SIDE};
}

void studio_set_text(ms_scene *scene, const char *key, const char *text) {
    ms_error error = {0};
    assert_ok(ms_scene_set_text(scene, key, text, &error) && ms_scene_update(scene, NULL, &error),
              &error);
}

void studio_set_numbers(ms_scene *scene, const char *key, const double *values, size_t count) {
    ms_error error = {0};
    assert_ok(ms_scene_set_numbers(scene, key, values, count, &error) &&
                  ms_scene_update(scene, NULL, &error),
              &error);
}

ms_scene *studio_scene(const char *input) {
    ms_error error = {0};
    ms_scene *scene = ms_scene_open(input, &error);
    assert_ok(scene, &error);
    studio_set(scene, "camera/eye", 0, 0, 3);
    studio_set(scene, "camera/target", 0, 0, 0);
    studio_set(scene, "background", 0, 0, 0);
    studio_set(scene, "samples", 1);
    return scene;
}

const char *studio_quad(void) {
    return scratch_text("studio-quad.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n"
                                           "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvn 0 0 1\n"
                                           "f 1/1/1 2/2/1 3/3/1\nf 1/1/1 3/3/1 4/4/1\n");
}

void studio_point(int x, int y, double point[3]) {
    double pixel = 2 * 3 * tan(M_PI / 8) / STUDIO_SIDE;
    point[0] = (x - STUDIO_MIDDLE) * pixel;
    point[1] = (STUDIO_MIDDLE - y) * pixel;
    point[2] = 0;
}

const ms_pixels *studio_shoot(ms_renderer *renderer, const ms_scene *scene, const ms_view *view) {
    ms_error error = {0};
    ms_view usual = studio_view();
    ms_image_release(latest_shot);
    latest_shot = ms_renderer_snapshot(renderer, scene, view ? view : &usual, &error);
    assert_ok(latest_shot, &error);
    const ms_findings *messages = ms_renderer_messages(renderer);
    for (size_t i = 0; i < ms_findings_count(messages); i++) {
        char text[MS_MESSAGE_SIZE];
        if (ms_findings_at(messages, i)->severity == MS_ERROR) {
            fail_msg("%s", ms_finding_describe(ms_findings_at(messages, i), text, sizeof text));
        }
    }
    return ms_image_pixels(latest_shot, NULL);
}

const uint8_t *pixel_at(const ms_pixels *pixels, int x, int y) {
    assert_true(x >= 0 && x < pixels->width && y >= 0 && y < pixels->height);
    return (const uint8_t *)pixels->rgba + 4 * ((size_t)y * (size_t)pixels->width + (size_t)x);
}

bool pixel_is_near(const uint8_t *pixel, const double wanted[3]) {
    return fabs(pixel[0] - wanted[0]) <= 2 && fabs(pixel[1] - wanted[1]) <= 2 &&
           fabs(pixel[2] - wanted[2]) <= 2;
}
