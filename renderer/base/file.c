#include "base/file.h"

#include "base/parallel.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { READ_STEP = 4 << 20 };

static bool check_regular(const struct stat *status, const char *path, ms_error *error) {
    if (S_ISREG(status->st_mode)) {
        return true;
    }
    return fail_at(error, MS_ERROR_IO, path, place_none(), "cannot open: %s",
                   S_ISDIR(status->st_mode) ? "it is a folder"
                                            : "it is a device or a pipe, not a regular file");
}

int file_open(const char *path, uint64_t *size, ms_error *error) {
    /* Looked at first, since merely opening a device or a pipe has effects; and again after, since
     * the name may have changed hands in between. */
    struct stat status;
    if (stat(path, &status) != 0) {
        fail_errno(error, path, "cannot open");
        return -1;
    }
    if (!check_regular(&status, path, error)) {
        return -1;
    }
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    if (descriptor < 0) {
        fail_errno(error, path, "cannot open");
        return -1;
    }
    bool known = fstat(descriptor, &status) == 0 || fail_errno(error, path, "cannot open");
    if (!known || !check_regular(&status, path, error)) {
        close(descriptor);
        return -1;
    }
    *size = (uint64_t)status.st_size;
    return descriptor;
}

bool file_read_at(int descriptor, void *into, size_t size, uint64_t offset) {
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(descriptor, (char *)into + done, size - done, (off_t)(offset + done));
        if (got == 0 || (got < 0 && errno != EINTR)) {
            return false;
        }
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

typedef struct shared_read {
    int descriptor;
    file_bytes bytes;
    const ms_progress *progress;
    atomic_size_t next;
    atomic_bool broken, cancelled;
} shared_read;

static void read_steps(void *context, size_t task) {
    shared_read *job = context;
    size_t size = job->bytes.size;
    while (!job->broken && !job->cancelled) {
        size_t at = atomic_fetch_add(&job->next, READ_STEP);
        if (at >= size) {
            return;
        }
        if (task == 0 &&
            !progress_report(job->progress, "Reading", (double)at / (double)size, NULL)) {
            job->cancelled = true;
        } else if (!file_read_at(job->descriptor, job->bytes.data + at,
                                 size_min(READ_STEP, size - at), at)) {
            job->broken = true;
        }
    }
}

static bool read_open_file(int descriptor, size_t size, const ms_progress *progress,
                           file_bytes *bytes, ms_error *error) {
    shared_read job = {.descriptor = descriptor,
                       .bytes = {memory_alloc(size + FILE_PADDING, 1), size},
                       .progress = progress};
    if (!job.bytes.data) {
        return fail_memory(error);
    }
    parallel_run(parallel_tasks(size, 2 * READ_STEP), read_steps, &job);
    if (job.cancelled || job.broken) {
        free(job.bytes.data);
        return job.cancelled ? fail(error, MS_ERROR_CANCELLED, "cancelled")
                             : fail(error, MS_ERROR_IO,
                                    "cannot read it all: it may have changed while being read");
    }
    memset(job.bytes.data + size, 0, FILE_PADDING);
    *bytes = job.bytes;
    return true;
}

bool file_read(const char *path, uint64_t limit, const ms_progress *progress, file_bytes *bytes,
               ms_error *error) {
    *bytes = (file_bytes){0};
    uint64_t size;
    int descriptor = file_open(path, &size, error);
    if (descriptor < 0) {
        return false;
    }
    char size_text[MS_NUMBER_SIZE];
    char limit_text[MS_NUMBER_SIZE];
    bool ok = size <= limit && size < SIZE_MAX / 2
                  ? read_open_file(descriptor, (size_t)size, progress, bytes, error)
                  : fail(error, MS_ERROR_LIMIT, "the file has %s, and the limit is %s",
                         ms_bytes_format(size, size_text), ms_bytes_format(limit, limit_text));
    close(descriptor);
    if (!ok) {
        error_default_file(error, path);
    }
    return ok;
}

bool file_exists(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}
