#include "support/scratch.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct known_path {
    struct known_path *next;
    char text[];
} known_path;

static char folder[512];
static known_path *paths;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_folder(void) {
    nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static void require(int condition, const char *what) {
    if (!condition) {
        perror(what);
        abort();
    }
}

const char *scratch_path(const char *name) {
    if (!folder[0]) {
        const char *temporary = getenv("TMPDIR");
        snprintf(folder, sizeof folder, "%s/meshscope-XXXXXX", temporary ? temporary : "/tmp");
        require(mkdtemp(folder) != NULL, folder);
        atexit(remove_folder);
    }
    size_t name_at = strlen(folder) + 1;
    for (known_path *path = paths; path; path = path->next) {
        if (strcmp(path->text + name_at, name) == 0) {
            return path->text;
        }
    }
    size_t size = name_at + strlen(name) + 1;
    known_path *path = malloc(sizeof *path + size);
    require(path != NULL, name);
    path->next = paths;
    paths = path;
    snprintf(path->text, size, "%s/%s", folder, name);
    for (char *slash = strchr(path->text + name_at, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path->text, 0700);
        *slash = '/';
    }
    return path->text;
}

const char *scratch_bytes(const char *name, const void *bytes, size_t size) {
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "wb");
    require(file && (size == 0 || fwrite(bytes, 1, size, file) == size) && fclose(file) == 0, path);
    return path;
}

const char *scratch_text(const char *name, const char *text) {
    return scratch_bytes(name, text, strlen(text));
}
