#include "support/glsl.h"

#include "base/findings.h"

#include <stdio.h>

static const ms_part first_part = {0, 0, -1};
static ms_reflection *latest_reflection;
static ms_table *latest_capture;
static ms_probe latest_probe;

ms_scene *glsl_scene(stage_texts stages) {
    static int made;
    static const char *const extensions[] = {"vert", "frag", "geom", "tesc", "tese"};
    const char *const texts[] = {stages.vert, stages.frag, stages.geom, stages.tesc, stages.tese};
    char name[64];
    made++;
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        snprintf(name, sizeof name, "shader%d/test.%s", made, extensions[i]);
        if (texts[i]) {
            scratch_text(name, texts[i]);
        }
    }
    snprintf(name, sizeof name, "shader%d/test", made);
    ms_scene *scene = studio_scene(stages.input ? stages.input : studio_quad());
    scene_put_text(scene, "shader", scratch_path(name));
    return scene;
}

const ms_reflection *glsl_reflect(ms_renderer *renderer, const ms_scene *scene) {
    ms_error error = {0};
    ms_view view = studio_view();
    ms_reflection_destroy(latest_reflection);
    latest_reflection = ms_renderer_reflect(renderer, scene, &view, first_part, &error);
    assert_ok(latest_reflection, &error);
    return latest_reflection;
}

const ms_table *glsl_capture(ms_renderer *renderer, const ms_scene *scene) {
    ms_error error = {0};
    ms_view view = studio_view();
    ms_table_release(latest_capture);
    latest_capture = ms_renderer_capture(renderer, scene, &view, first_part, NULL, &error);
    assert_ok(latest_capture, &error);
    return latest_capture;
}

const ms_probe *glsl_probe(ms_renderer *renderer, const ms_scene *scene, ms_probe_desc desc) {
    ms_error error = {0};
    ms_view view = studio_view();
    ms_reflection *reflection = ms_renderer_reflect(renderer, scene, &view, first_part, &error);
    assert_ok(reflection, &error);
    if (!ms_reflection_describe(reflection)->ok) {
        char text[MS_MESSAGE_SIZE];
        fail_msg("%s", ms_finding_describe(ms_findings_at(ms_reflection_messages(reflection), 0),
                                           text, sizeof text));
    }
    ms_reflection_destroy(reflection);
    ms_table_release(latest_probe.inputs);
    assert_ok(ms_renderer_probe(renderer, scene, &view, &desc, &latest_probe, &error), &error);
    return &latest_probe;
}

int glsl_close(void **state) {
    ms_reflection_destroy(latest_reflection);
    ms_table_release(latest_capture);
    ms_table_release(latest_probe.inputs);
    latest_reflection = NULL;
    latest_capture = latest_probe.inputs = NULL;
    return studio_close(state);
}

const ms_variable *variable_named(const ms_reflection *reflection, const char *name) {
    const ms_reflection_info *info = ms_reflection_describe(reflection);
    for (size_t i = 0; i < info->inputs + info->uniforms; i++) {
        const ms_variable *variable = i < info->inputs
                                          ? ms_reflection_input(reflection, i)
                                          : ms_reflection_uniform(reflection, i - info->inputs);
        if (strcmp(variable->name, name) == 0) {
            return variable;
        }
    }
    fail_msg("there is no variable %s", name);
    abort();
}

const ms_finding *message_with(const ms_findings *messages, const char *code) {
    const ms_finding *found = findings_find(messages, code);
    if (!found) {
        fail_msg("there is no message \"%s\"; the first is \"%s\"", code,
                 ms_findings_count(messages) ? ms_findings_at(messages, 0)->message : "");
        abort();
    }
    return found;
}

double cell_value(const ms_table *table, const char *column, size_t row, size_t component) {
    int found = ms_table_find_column(table, column);
    if (found < 0) {
        fail_msg("there is no column %s", column);
    }
    return ms_table_value(table, row, (size_t)found, component, false);
}
