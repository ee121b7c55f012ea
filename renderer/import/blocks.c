#include "import/blocks.h"

#include "base/parallel.h"

#include <stdlib.h>

typedef struct pipeline {
    const source *from;
    const block_format *format;
    void *context;

    pthread_mutex_t cutting; /* guards the next two */
    uint64_t offset;
    size_t blocks_cut;

    pthread_mutex_t committing; /* guards the rest */
    pthread_cond_t committed;
    size_t blocks_committed;
    uint64_t line;
    tally commas;
    bool failed;
} pipeline;

typedef struct worker {
    char *text;
    size_t capacity;
    void *parsed;
    text_block block;
    size_t number;
    uint64_t end_offset;
} worker;

/* The length of the whole lines in `text`. A CR at the very end may be half of a CRLF, and a line
 * that ends in a backslash may go on. */
static size_t whole_lines(const char *text, size_t size) {
    for (size_t end = size - (text[size - 1] == '\r'); end > 0; end--) {
        if (!scan_is_line_end(text[end - 1])) {
            continue;
        }
        size_t last = end - 1;
        while (last > 0 && ascii_is_space(text[last])) {
            last--;
        }
        if (text[last] != '\\') {
            return end;
        }
        end = last + 1;
    }
    return 0;
}

/* Reads the next block, growing it until it holds a whole line. */
static bool cut_block(pipeline *self, worker *mine) {
    uint64_t left = self->from->size - self->offset;
    size_t size = 0;
    size_t length = 0;
    while (length == 0) {
        size_t larger = size_min(left, size_max(BLOCK_BYTES, size * 2));
        if (!ARRAY_RESERVE(mine->text, mine->capacity, larger + FILE_PADDING)) {
            return fail_memory(&mine->block.error);
        }
        if (!source_read(self->from, mine->text + size, larger - size, self->offset + size,
                         &mine->block.error)) {
            return false;
        }
        size = larger;
        length = size == left ? size : whole_lines(mine->text, size);
    }
    memset(mine->text + length, 0, FILE_PADDING);
    mine->text[length] = '\n';
    mine->block.begin = mine->text;
    mine->block.end = mine->text + length;
    mine->block.line = 0;
    mine->block.commas = (tally){0};
    self->offset += length;
    mine->end_offset = self->offset;
    return true;
}

static bool parse_block(const block_format *format, worker *mine) {
    if (!mine->parsed) {
        mine->parsed = memory_zeroed(1, format->parsed_size);
    }
    return mine->parsed ? format->parse(mine->parsed, &mine->block)
                        : fail_memory(&mine->block.error);
}

static bool commit_block(pipeline *self, worker *mine, bool parsed, bool reports_progress) {
    import_job *job = self->from->job;
    text_block *block = &mine->block;
    if (!parsed) {
        block->error.place.at += block->error.place.kind == MS_PLACE_LINE ? self->line : 0;
        *job->error = block->error;
        return false;
    }
    if (!self->format->commit(self->context, mine->parsed, self->line)) {
        return false;
    }
    tally_add(&self->commas, place_line(block->commas.first.at + self->line), block->commas.count);
    self->line += block->line;
    double fraction = (double)mine->end_offset / (double)self->from->size;
    return !reports_progress ||
           progress_report(&job->desc->progress, "Reading", fraction, job->error);
}

/* False when there is no more to do. */
static bool work_on_block(pipeline *self, worker *mine, bool reports_progress) {
    pthread_mutex_lock(&self->cutting);
    bool more = self->offset < self->from->size;
    bool ok = more && cut_block(self, mine);
    mine->number = self->blocks_cut++;
    pthread_mutex_unlock(&self->cutting);
    if (!more) {
        return false;
    }
    ok = ok && parse_block(self->format, mine);

    pthread_mutex_lock(&self->committing);
    while (!self->failed && self->blocks_committed != mine->number) {
        pthread_cond_wait(&self->committed, &self->committing);
    }
    ok = !self->failed && commit_block(self, mine, ok, reports_progress);
    self->failed = !ok;
    self->blocks_committed++;
    pthread_cond_broadcast(&self->committed);
    pthread_mutex_unlock(&self->committing);
    return ok;
}

static void work(void *context, size_t task) {
    pipeline *self = context;
    worker mine = {0};
    while (work_on_block(self, &mine, task == 0)) {
    }
    if (mine.parsed) {
        self->format->release(mine.parsed);
    }
    free(mine.parsed);
    free(mine.text);
}

bool blocks_read(const source *from, uint64_t offset, uint64_t first_line,
                 const block_format *format, void *context) {
    pipeline self = {.from = from,
                     .format = format,
                     .context = context,
                     .cutting = PTHREAD_MUTEX_INITIALIZER,
                     .offset = offset,
                     .committing = PTHREAD_MUTEX_INITIALIZER,
                     .committed = PTHREAD_COND_INITIALIZER,
                     .line = first_line};
    parallel_run(parallel_tasks(from->size - offset, 2 * BLOCK_BYTES), work, &self);
    return !self.failed && scan_warn_commas(from->job, from->job->path, self.commas);
}
