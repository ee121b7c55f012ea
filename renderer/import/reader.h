/* Small things that the OBJ, PLY, STL and raw readers share. */
#ifndef MESHSCOPE_IMPORT_READER_H
#define MESHSCOPE_IMPORT_READER_H

#include "import/import.h"

/* Rows between two progress reports. */
enum { PROGRESS_ROWS = 1 << 16 };

/* How often something happened, and where first. */
typedef struct tally {
    uint64_t count;
    ms_place first;
} tally;

static inline void tally_add(tally *self, ms_place place, uint64_t count) {
    if (self->count == 0) {
        self->first = place;
    }
    self->count += count;
}

/* A warning about the job's file, for findings_add_format. */
static inline ms_finding reader_warning(const import_job *job, const char *code, tally cases,
                                        const char *effect) {
    return (ms_finding){.code = code,
                        .severity = MS_WARNING,
                        .effect = effect,
                        .file = job->path,
                        .place = cases.first,
                        .mesh = -1,
                        .count = cases.count};
}

/* Adds a warning unless `cases` is empty. */
#define reader_warn(job, code, cases, effect, ...)                                                 \
    ((cases).count == 0 ||                                                                         \
     findings_add_format((job)->model->warnings, reader_warning(job, code, cases, effect),         \
                         (job)->error, __VA_ARGS__))

#define reader_fail(job, place, ...)                                                               \
    fail_at((job)->error, MS_ERROR_PARSE, (job)->path, place, __VA_ARGS__)

/* The ending of an English plural. */
static inline const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

/* Ascending row numbers, each once. Start from zero, and free `rows`. */
typedef struct row_set {
    uint32_t *rows;
    size_t count, capacity;
} row_set;

/* False when memory runs out. */
bool row_set_add(row_set *set, size_t row);
/* Flags the rows as holding an index to nothing. The table borrows them. */
void row_set_flag(const row_set *set, ms_table *table);

/* Like array_reserve, but when it must grow it tries to make room for `expected` items. Pages that
 * stay untouched cost nothing, whereas each move of a big array breaks up its huge pages. */
bool array_reserve_ahead(void *items, size_t *capacity, size_t needed, size_t expected,
                         size_t item_size);
/* Gives back the room that was not needed. */
void array_trim(void *items, size_t *capacity, size_t count, size_t item_size);

/* Zeroed state that lives as long as the model, which then calls `cleanup` on it. So arrays that
 * grow while reading need no handing over, and failures need no unwinding. */
void *reader_state(import_job *job, size_t size, void (*cleanup)(void *state));
/* Makes the model's arrays. `meshes` and `buffers` are counted in; tables as they are added. */
bool reader_shape_model(import_job *job, size_t most_tables, size_t buffers, size_t meshes);
ms_table *reader_add_table(import_job *job, const char *name, size_t rows, size_t columns);
/* Forgets the table's data and keeps its shape and places. */
void reader_skip_rows(ms_table *table);
/* Appends `addition` to a mark, which may be null. */
bool reader_mark(import_job *job, const char **mark, const char *addition);
/* Refuses more than the limits allow in one mesh. */
bool reader_check_counts(import_job *job, ms_place place, uint64_t vertices, uint64_t indices);
/* Reports progress once in PROGRESS_ROWS rows. */
static inline bool reader_progress(import_job *job, size_t row, size_t rows) {
    return row % PROGRESS_ROWS != PROGRESS_ROWS - 1 ||
           progress_report(&job->desc->progress, "Building buffers", (double)row / (double)rows,
                           job->error);
}

#endif
