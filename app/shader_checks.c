#include "shader_checks.h"

#include "console.h"

#include <stdlib.h>
#include <string.h>

static bool names_variable(const setting *given) {
    return given->id == OPTION_SET || given->id == OPTION_BIND || given->id == OPTION_IMAGE;
}

static bool is_unknown_name(const ms_finding *finding) {
    return strcmp(finding->code, "unknown-name") == 0;
}

/* Such a message quotes its subject before any name that it suggests. */
static bool quotes_first(const ms_finding *finding, const char *name, size_t length) {
    const char *quote = strchr(finding->message, '"');
    return quote && strncmp(quote + 1, name, length) == 0 && quote[length + 1] == '"';
}

static bool is_about(const ms_finding *finding, const setting *given) {
    return is_unknown_name(finding) && names_variable(given) &&
           quotes_first(finding, given->value, strcspn(given->value, "="));
}

/* Whether it says that an option cannot be obeyed, so that the result would mislead. */
static bool defeats_option(const ms_finding *finding, const request *asked) {
    for (size_t i = 0; i < asked->setting_count; i++) {
        const setting *given = &asked->settings[i];
        const char *source = given->id == OPTION_BIND ? strchr(given->value, '=') + 1 : NULL;
        if (source && strcmp(finding->code, "unknown-source") == 0 &&
            quotes_first(finding, source, strlen(source))) {
            return true;
        }
    }
    return strcmp(finding->code, "overlay") == 0 &&
           (request_has(asked, OPTION_OVERLAY) || request_has(asked, OPTION_WATCH));
}

static bool is_about_request(const ms_finding *finding, const request *asked) {
    for (size_t i = 0; i < asked->setting_count; i++) {
        if (is_about(finding, &asked->settings[i])) {
            return true;
        }
    }
    return false;
}

/* Leaves out unknown names, which another shader in use may know. */
static exit_status tell_messages(const request *asked, const ms_findings *messages) {
    exit_status status = EXIT_DONE;
    for (size_t i = 0; i < ms_findings_count(messages); i++) {
        ms_finding message = *ms_findings_at(messages, i);
        ms_severity severity = defeats_option(&message, asked) ? MS_ERROR : message.severity;
        message.file = ms_shader_path_shown(message.file, request_text(asked, OPTION_SHADER));
        if (!is_unknown_name(&message)) {
            tell_finding(&message, severity);
            status = severity == MS_ERROR ? EXIT_BAD_INPUT : status;
        }
    }
    return status;
}

static bool makes_complaint(const ms_reflection *reflection, const ms_finding *complaint) {
    const char *name = strchr(complaint->message, '"') + 1;
    const ms_findings *messages = ms_reflection_messages(reflection);
    for (size_t i = 0; i < ms_findings_count(messages); i++) {
        const ms_finding *message = ms_findings_at(messages, i);
        if (is_unknown_name(message) && quotes_first(message, name, strcspn(name, "\""))) {
            return true;
        }
    }
    return false;
}

/* A name that no shader knows is an error on the command line. In a scene file it is a warning,
 * since a shader may have been edited since that was saved. */
static exit_status tell_unknown_names(const request *asked, const ms_reflection *const *reflections,
                                      size_t count) {
    exit_status status = EXIT_DONE;
    const ms_findings *messages = ms_reflection_messages(reflections[0]);
    for (size_t i = 0; i < ms_findings_count(messages); i++) {
        const ms_finding *message = ms_findings_at(messages, i);
        bool unknown = is_unknown_name(message);
        for (size_t other = 1; unknown && other < count; other++) {
            unknown = makes_complaint(reflections[other], message);
        }
        if (unknown) {
            bool fatal = is_about_request(message, asked);
            tell_finding(message, fatal ? MS_ERROR : MS_WARNING);
            status = fatal ? EXIT_BAD_INPUT : status;
        }
    }
    return status;
}

static exit_status check_reflections(const request *asked, const ms_reflection *const *reflections,
                                     size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (tell_messages(asked, ms_reflection_messages(reflections[i])) != EXIT_DONE ||
            !ms_reflection_describe(reflections[i])->ok) {
            return EXIT_BAD_INPUT;
        }
    }
    return count > 0 ? tell_unknown_names(asked, reflections, count) : EXIT_DONE;
}

exit_status check_reflection(const request *asked, const ms_reflection *reflection) {
    return check_reflections(asked, &reflection, 1);
}

exit_status check_part_shader(const request *asked, const session *work, ms_part part) {
    ms_view view = request_view(asked);
    ms_error error;
    ms_reflection *reflection =
        ms_renderer_reflect(work->renderer, work->scene, &view, part, &error);
    exit_status status = reflection ? check_reflection(asked, reflection) : report_error(&error);
    ms_reflection_destroy(reflection);
    return status;
}

typedef struct reflection_list {
    ms_renderer *renderer;
    ms_view view;
    ms_reflection **items;
    size_t count;
} reflection_list;

static bool add_reflection(reflection_list *list, const ms_scene *scene, ms_part part,
                           ms_error *error) {
    list->items[list->count] = ms_renderer_reflect(list->renderer, scene, &list->view, part, error);
    return list->items[list->count++] != NULL;
}

/* The default shader goes by the kind of material, so one mesh of each kind covers an object. */
enum { SHADING_KINDS = MS_SHADING_UNLIT + 1 };

static bool reflect_object(reflection_list *list, const ms_scene *scene, size_t object,
                           ms_error *error) {
    const ms_model *model = ms_scene_model(scene, object);
    bool covered[SHADING_KINDS] = {false};
    for (size_t mesh = 0; model && mesh < ms_model_describe(model)->meshes; mesh++) {
        ms_shading kind =
            ms_scene_material(scene, object, ms_model_mesh(model, mesh)->material).shading;
        if (!covered[kind] && !add_reflection(list, scene, (ms_part){object, mesh, -1}, error)) {
            return false;
        }
        covered[kind] = true;
    }
    return true;
}

static bool reflect_compared(reflection_list *list, const ms_scene *scene, ms_error *error) {
    const char *compared = ms_scene_text(scene, "compare_shader");
    ms_part part;
    if (!*compared || !ms_scene_find_mesh(scene, 0, &part)) {
        return true;
    }
    char key[NAME_SIZE];
    snprintf(key, sizeof key, "objects/%zu/shader", part.object);
    ms_scene *copy = ms_scene_copy(scene, error);
    bool added =
        copy && ms_scene_set_text(copy, key, compared, error) &&
        ms_scene_update(copy, &(ms_update_desc){.allow_missing = true, .skip_file_rows = true},
                        error) &&
        add_reflection(list, copy, part, error);
    ms_scene_destroy(copy);
    return added;
}

static exit_status check_names(const request *asked, const session *work) {
    size_t objects = ms_scene_count(work->scene, "objects");
    reflection_list list = {.renderer = work->renderer,
                            .view = request_view(asked),
                            .items = calloc(objects * SHADING_KINDS + 1, sizeof(ms_reflection *))};
    if (!list.items) {
        return input_error("out of memory");
    }
    ms_error error;
    bool reflected = true;
    for (size_t i = 0; reflected && i < objects; i++) {
        reflected = reflect_object(&list, work->scene, i, &error);
    }
    exit_status status =
        reflected && reflect_compared(&list, work->scene, &error)
            ? check_reflections(asked, (const ms_reflection *const *)list.items, list.count)
            : report_error(&error);
    for (size_t i = 0; i < list.count; i++) {
        ms_reflection_destroy(list.items[i]);
    }
    free(list.items);
    return status;
}

exit_status check_drawn_shaders(const request *asked, const session *work,
                                const ms_error *failure) {
    exit_status status = tell_messages(asked, ms_renderer_messages(work->renderer));
    if (failure && (status == EXIT_DONE || failure->code != MS_ERROR_SHADER)) {
        return report_error(failure);
    }
    bool names_any = ms_scene_name_at(work->scene, "uniforms", 0) ||
                     ms_scene_name_at(work->scene, "bindings", 0) ||
                     ms_scene_name_at(work->scene, "images", 0);
    return status == EXIT_DONE && names_any ? check_names(asked, work) : status;
}
