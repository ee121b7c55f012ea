/* Files that appear whole or not at all, written as a stream. */
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <meshscope/output.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { TEMPORARY_NAME_TRIES = 100 };

struct ms_output {
    FILE *stream;
    bool had_file;
    bool replaces;            /* false for a device or a pipe */
    char path[PATH_MAX];      /* with links followed */
    char temporary[PATH_MAX]; /* empty while the new file has no name */
};

/* These lead to whatever the shell opened, which may be a file that it is appending to. */
static int inherited_descriptor(const char *path) {
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        if (text_starts_with(path, folders[i])) {
            char *end;
            long number = strtol(path + strlen(folders[i]), &end, 10);
            return !*end && ascii_is_digit(end[-1]) && number < INT_MAX ? (int)number : -1;
        }
    }
    return strcmp(path, "/dev/stdout") == 0   ? STDOUT_FILENO
           : strcmp(path, "/dev/stderr") == 0 ? STDERR_FILENO
                                              : -1;
}

/* Creates a file beside the target, or with an `unnamed` descriptor, links that one there. */
static int name_temporary(ms_output *self, int unnamed) {
    char source[64];
    snprintf(source, sizeof source, "/proc/self/fd/%d", unnamed);
    int folder_length = (int)(path_name(self->path) - self->path);
    for (int attempt = 0; attempt < TEMPORARY_NAME_TRIES; attempt++) {
        if (snprintf(self->temporary, PATH_MAX, "%.*s.meshscope-%ld-%d.tmp", folder_length,
                     self->path, (long)getpid(), attempt) >= PATH_MAX) {
            errno = ENAMETOOLONG;
            break;
        }
        int result = unnamed < 0
                         ? open(self->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)
                         : linkat(AT_FDCWD, source, AT_FDCWD, self->temporary, AT_SYMLINK_FOLLOW);
        if (result >= 0) {
            return result;
        }
        if (errno != EEXIST) {
            break;
        }
    }
    self->temporary[0] = '\0';
    return -1;
}

/* A file with no name leaves nothing behind when the program is interrupted. */
static int open_temporary(ms_output *self) {
    char folder[PATH_MAX + 1];
    snprintf(folder, sizeof folder, "%.*s.", (int)(path_name(self->path) - self->path), self->path);
    int descriptor = access("/proc/self/fd", X_OK) == 0
                         ? open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666)
                         : -1;
    return descriptor >= 0 ? descriptor : name_temporary(self, -1);
}

static int open_descriptor(ms_output *self, const char *path) {
    if (snprintf(self->path, PATH_MAX, "%s", path) >= PATH_MAX) {
        errno = ENAMETOOLONG;
        return -1;
    }
    if (inherited_descriptor(path) >= 0) {
        return fcntl(inherited_descriptor(path), F_DUPFD_CLOEXEC, 0);
    }
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        return open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    }
    if (exists && (access(path, W_OK) != 0 || !realpath(path, self->path))) {
        return -1;
    }
    self->replaces = true;
    self->had_file = exists;
    int descriptor = open_temporary(self);
    if (descriptor >= 0 && exists) {
        /* Some file systems have no modes, which is no reason to lose the work. */
        fchmod(descriptor, old.st_mode & 0777);
    }
    return descriptor;
}

ms_output *ms_output_open(const char *path, ms_error *error) {
    ms_output *self = calloc(1, sizeof *self);
    if (!self) {
        fail_memory(error);
        return NULL;
    }
    int descriptor = open_descriptor(self, path);
    self->stream = descriptor >= 0 ? fdopen(descriptor, "w") : NULL;
    if (self->stream) {
        return self;
    }
    fail_errno(error, path, "cannot write");
    if (descriptor >= 0) {
        close(descriptor);
    }
    ms_output_discard(self);
    return NULL;
}

FILE *ms_output_stream(ms_output *output) {
    return output->stream;
}

static bool put_in_place(ms_output *self) {
    errno = EIO; /* for a failure that the stream only remembers */
    if (fflush(self->stream) != 0 || ferror(self->stream)) {
        return false;
    }
    /* Only a file that replaces another must be on the disk before it takes the name. */
    if (self->had_file && fsync(fileno(self->stream)) != 0) {
        return false;
    }
    if (self->replaces && !self->temporary[0] && name_temporary(self, fileno(self->stream)) < 0) {
        return false;
    }
    FILE *stream = self->stream;
    self->stream = NULL;
    if (fclose(stream) != 0 || (self->replaces && rename(self->temporary, self->path) != 0)) {
        return false;
    }
    self->temporary[0] = '\0';
    return true;
}

bool ms_output_commit(ms_output *output, ms_error *error) {
    bool done = put_in_place(output) || fail_errno(error, output->path, "cannot write");
    ms_output_discard(output);
    return done;
}

void ms_output_discard(ms_output *output) {
    if (!output) {
        return;
    }
    if (output->stream) {
        fclose(output->stream);
    }
    if (output->temporary[0]) {
        unlink(output->temporary);
    }
    free(output);
}

bool ms_file_replace(const char *path, const void *bytes, size_t size, ms_error *error) {
    ms_output *output = ms_output_open(path, error);
    if (!output) {
        return false;
    }
    if (size > 0 && fwrite(bytes, 1, size, output->stream) != size) {
        fail_errno(error, path, "cannot write");
        ms_output_discard(output);
        return false;
    }
    return ms_output_commit(output, error);
}
