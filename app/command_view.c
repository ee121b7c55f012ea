/* Starting the window, which is a program of its own so that the other commands never load Qt. */
#include "console.h"
#include "scene_options.h"
#include "session.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool find_window(char path[PATH_SIZE]) {
    static const char *const folders[] = {".", MESHSCOPE_BIN_TO_HELPERS};
    char own[PATH_SIZE];
    ssize_t length = readlink("/proc/self/exe", own, sizeof own);
    const char *slash = length > 0 ? memrchr(own, '/', (size_t)length) : NULL;
    for (size_t i = 0; slash && i < COUNT_OF(folders); i++) {
        if (snprintf(path, PATH_SIZE, "%.*s/%s/meshscope-window", (int)(slash - own), own,
                     folders[i]) < PATH_SIZE &&
            access(path, X_OK) == 0) {
            return true;
        }
    }
    return false;
}

static bool has_display(void) {
    static const char *const variables[] = {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *value = getenv(variables[i]);
        if (value && *value) {
            return true;
        }
    }
    return false;
}

/* Returns only on failure. */
static exit_status start_window(const char *program, const char *option, const char *const *inputs,
                                size_t count) {
    const char **arguments = calloc(count + 3, sizeof *arguments);
    if (!arguments) {
        return input_error("out of memory");
    }
    arguments[0] = program;
    arguments[1] = option;
    memcpy(arguments + 2, inputs, count * sizeof *inputs);
    console_clear_progress();
    execv(program, (char *const *)arguments);
    exit_status status = input_error("%s: cannot start the window: %s", program, strerror(errno));
    free(arguments);
    return status;
}

/* A scene file is the start; models join it, and stage files make up its shader. */
static bool add_inputs(const request *asked, const char *scene_file, ms_scene *scene,
                       ms_error *error) {
    char stages[8 * PATH_SIZE] = "";
    for (size_t i = 0; i < asked->input_count; i++) {
        const char *input = asked->inputs[i];
        size_t used = strlen(stages);
        if (ms_path_is_shader(input)) {
            snprintf(stages + used, sizeof stages - used, used ? ",%s" : "%s", input);
        } else if (input != scene_file && ms_scene_add_object(scene, input, error) < 0) {
            return false;
        }
    }
    return (!*stages || ms_scene_set_text(scene, "shader", stages, error)) &&
           (ms_scene_count(scene, "objects") > 0 ||
            ms_scene_add_object(scene, "builtin:sphere", error) >= 0);
}

static exit_status build_scene(const request *asked, const char *scene_file, session *work) {
    ms_error error;
    work->scene = scene_file ? ms_scene_open(scene_file, &error) : ms_scene_create(&error);
    if (!work->scene || !add_inputs(asked, scene_file, work->scene, &error)) {
        return report_error(&error);
    }
    exit_status status = apply_options(asked, work->scene);
    if (status != EXIT_DONE) {
        return status;
    }
    return options_need_models(asked)
               ? session_load(work, asked, (session_needs){.keeps_warnings = true})
               : save_scene_if_asked(asked, work->scene);
}

/* The window opens the file as an untitled scene, and deletes it. */
static exit_status hand_over(const char *program, const ms_scene *scene) {
    static const char suffix[] = ".scope.json";
    const char *folder = getenv("TMPDIR");
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s/meshscope-XXXXXX%s", folder && *folder ? folder : "/tmp",
             suffix);
    int descriptor = mkstemps(path, sizeof suffix - 1);
    if (descriptor < 0) {
        return input_error("%s: cannot write: %s", path, strerror(errno));
    }
    close(descriptor);
    ms_error error;
    exit_status status = ms_scene_save(scene, path, &error)
                             ? start_window(program, "--adopt", &(const char *){path}, 1)
                             : report_error(&error);
    unlink(path);
    return status;
}

static exit_status check_inputs(const request *asked, const char **scene_file) {
    for (size_t i = 0; i < asked->input_count; i++) {
        const char *input = asked->inputs[i];
        if (strncmp(input, "builtin:", strlen("builtin:")) != 0 && access(input, F_OK) != 0) {
            return input_error("%s: cannot open: %s", input, strerror(errno));
        }
        if (ms_path_is_scene(input) && *scene_file) {
            return usage_error("the window opens one scene file at a time");
        }
        *scene_file = ms_path_is_scene(input) ? input : *scene_file;
    }
    return EXIT_DONE;
}

exit_status run_view(const request *asked, session *work) {
    const char *scene_file = NULL;
    exit_status status = check_inputs(asked, &scene_file);
    bool has_options = asked->setting_count > (size_t)request_has(asked, OPTION_QUIET);
    if (status == EXIT_DONE && has_options) {
        status = build_scene(asked, scene_file, work);
    }
    if (status != EXIT_DONE) {
        return status;
    }
    if (!has_display()) {
        return input_error("the window needs a display, and neither DISPLAY nor WAYLAND_DISPLAY is "
                           "set; the other commands need none: see meshscope --help");
    }
    char program[PATH_SIZE];
    if (!find_window(program)) {
        return input_error(
            "meshscope-window is missing: this meshscope was built without Qt, or is "
            "not fully installed; for the other commands, see meshscope --help");
    }
    return has_options ? hand_over(program, work->scene)
                       : start_window(program, "--", asked->inputs, asked->input_count);
}
