#include "import/source.h"

#include "base/parallel.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    BATCH_BYTES = 256 << 10, /* stays in a core's cache between reading and use */
    SHARE_BYTES = 4 << 20    /* the least that is worth a thread */
};

bool source_open(import_job *job, const char *path, source *self) {
    *self = (source){.job = job};
    self->descriptor = file_open(path, &self->size, job->error);
    return self->descriptor >= 0;
}

void source_close(source *self) {
    close(self->descriptor);
    free(self->decoded);
}

bool source_is_wide_text(const uint8_t head[4]) {
    bool has_mark = (head[0] == 0xff && head[1] == 0xfe) || (head[0] == 0xfe && head[1] == 0xff) ||
                    (head[2] == 0xfe && head[3] == 0xff);
    return has_mark || (head[0] && !head[1] && !head[3]) || (!head[0] && !head[2] && head[3]);
}

bool source_as_text(source *self, uint64_t *start) {
    uint8_t head[4] = {1, 1, 1, 1};
    ms_error *error = self->job->error;
    if (!source_read(self, head, size_min(self->size, sizeof head), 0, error)) {
        return false;
    }
    *start = memcmp(head, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    if (!source_is_wide_text(head)) {
        return true;
    }
    file_bytes bytes = {memory_zeroed(self->size + FILE_PADDING, 1), self->size};
    if (!bytes.data) {
        return fail_memory(error);
    }
    bool ok = source_read_large(self, bytes.data, bytes.size, 0) &&
              text_drop_encoding(&bytes, NULL, error);
    self->decoded = bytes.data;
    self->size = bytes.size;
    return ok;
}

bool source_read(const source *self, void *into, size_t size, uint64_t offset, ms_error *error) {
    if (self->decoded) {
        memcpy(into, self->decoded + offset, size);
        return true;
    }
    return file_read_at(self->descriptor, into, size, offset) ||
           fail_at(error, MS_ERROR_IO, NULL, place_offset(offset),
                   "the file could not be read to its end: it may be being rewritten");
}

typedef struct record_reading {
    const source *from;
    uint64_t offset;
    size_t count, record_size, tasks;
    uint8_t *into; /* or null, to pass batches to `use` */
    record_user *use;
    void *context;
    atomic_bool stopped;
} record_reading;

static bool read_share(record_reading *reading, size_t task, uint8_t *scratch, ms_error *error) {
    const ms_progress *progress = task == 0 ? &reading->from->job->desc->progress : NULL;
    size_t size = reading->record_size;
    size_t end = parallel_split(reading->count, reading->tasks, task + 1);
    size_t at = parallel_split(reading->count, reading->tasks, task);
    while (at < end && !atomic_load(&reading->stopped)) {
        size_t count = size_min(end - at, BATCH_BYTES / size);
        uint8_t *bytes = scratch ? scratch : reading->into + at * size;
        if (!progress_report(progress, "Reading", (double)at / (double)end, error) ||
            !source_read(reading->from, bytes, count * size, reading->offset + at * size, error)) {
            return false;
        }
        if (scratch) {
            reading->use(reading->context, bytes, at, count);
        }
        at += count;
    }
    return true;
}

static void read_share_task(void *context, size_t task) {
    record_reading *reading = context;
    ms_error error;
    uint8_t *scratch = reading->into ? NULL : memory_alloc(BATCH_BYTES, 1);
    bool ok =
        reading->into || scratch ? read_share(reading, task, scratch, &error) : fail_memory(&error);
    if (!ok && !atomic_exchange(&reading->stopped, true)) {
        *reading->from->job->error = error;
    }
    free(scratch);
}

static bool read_shares(record_reading *reading) {
    reading->tasks = parallel_tasks(reading->count * reading->record_size, SHARE_BYTES);
    parallel_run(reading->tasks, read_share_task, reading);
    return !atomic_load(&reading->stopped);
}

bool source_read_large(const source *self, void *into, size_t size, uint64_t offset) {
    return size == 0 ||
           read_shares(&(record_reading){
               .from = self, .offset = offset, .count = size, .record_size = 1, .into = into});
}

bool source_read_records(const source *self, uint64_t offset, size_t count, size_t record_size,
                         record_user *use, void *context) {
    return read_shares(&(record_reading){.from = self,
                                         .offset = offset,
                                         .count = count,
                                         .record_size = record_size,
                                         .use = use,
                                         .context = context});
}

bool source_check_tail(const source *self, uint64_t offset) {
    uint8_t tail[4096];
    uint64_t size = self->size - offset;
    size_t sampled = size_min(size, sizeof tail);
    if (!source_read(self, tail, sampled, offset, self->job->error)) {
        return false;
    }
    size_t padding = 0;
    while (padding < sampled && tail[padding] <= ' ') {
        padding++;
    }
    tally cases = {padding < sampled, place_offset(offset)};
    return reader_warn(self->job, "trailing-data", cases, "They are not read.",
                       "the file goes on for %" PRIu64 " byte%s after the data that its header "
                       "announces",
                       size, plural(size));
}
