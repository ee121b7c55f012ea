#include "base/text.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path) {
    const char *dot = strrchr(path_name(path), '.');
    return dot ? dot + 1 : "";
}

static char *finished(text_buffer *text) {
    if (text->failed) {
        free(text->data);
        return NULL;
    }
    return text->data;
}

char *path_beside(const char *file, const char *relative) {
    text_buffer text = {0};
    text_append_n(&text, file, relative[0] == '/' ? 0 : (size_t)(path_name(file) - file));
    text_append(&text, relative);
    return finished(&text);
}

/* ".." out of a linked folder leads to the parent of its target, as it does for the system. */
static void step_up(text_buffer *text) {
    char target[PATH_MAX];
    if (text->length > 0 && readlink(text->data, target, sizeof target) > 0 &&
        realpath(text->data, target)) {
        text->length = 0;
        text_append(text, target);
    }
    if (!text->failed && text->length > 0) {
        text->length = (size_t)(path_name(text->data) - text->data) - 1;
        text->data[text->length] = '\0';
    }
}

static void append_steps(text_buffer *text, const char *path) {
    while (*path && !text->failed) {
        size_t length = strcspn(path, "/");
        if (text_is_word(path, length, "..")) {
            step_up(text);
        } else if (length > 0 && !text_is_word(path, length, ".")) {
            text_append(text, "/");
            text_append_n(text, path, length);
        }
        path += length + (path[length] == '/');
    }
}

char *path_absolute(const char *path) {
    text_buffer text = {0};
    char folder[PATH_MAX];
    if (path[0] != '/' && getcwd(folder, sizeof folder)) {
        append_steps(&text, folder);
    }
    append_steps(&text, path);
    if (text.length == 0) {
        text_append(&text, "/");
    }
    return finished(&text);
}

char *path_relative(const char *file, const char *path) {
    size_t shared = 0;
    for (size_t i = 0; file[i] && file[i] == path[i]; i++) {
        if (file[i] == '/') {
            shared = i + 1;
        }
    }
    text_buffer text = {0};
    for (const char *slash = strchr(file + shared, '/'); slash; slash = strchr(slash + 1, '/')) {
        text_append(&text, "../");
    }
    text_append(&text, path + shared);
    return finished(&text);
}
