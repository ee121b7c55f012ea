/* A model file that is read piece by piece, so that it is never held whole. */
#ifndef MESHSCOPE_IMPORT_SOURCE_H
#define MESHSCOPE_IMPORT_SOURCE_H

#include "import/reader.h"

typedef struct source {
    import_job *job;
    int descriptor;
    uint64_t size;
    char *decoded; /* a UTF-16 or UTF-32 file as UTF-8, which is then read instead */
} source;

/* On success, close it. */
bool source_open(import_job *job, const char *path, source *self);
void source_close(source *self);
/* Prepares to read it as text, and sets `start` past any byte-order mark. */
bool source_as_text(source *self, uint64_t *start);
/* Whether a file that begins with these four bytes is UTF-16 or UTF-32. */
bool source_is_wide_text(const uint8_t head[4]);

/* The range lies within `size`. Any thread. */
bool source_read(const source *self, void *into, size_t size, uint64_t offset, ms_error *error);
/* The same for a big range: on several cores, with progress. */
bool source_read_large(const source *self, void *into, size_t size, uint64_t offset);

/* Reads `count` records from `offset` in small batches, on several cores and with progress. `use`
 * gets the bytes of the records from `first` on. */
typedef void record_user(void *context, const uint8_t *bytes, size_t first, size_t count);
bool source_read_records(const source *self, uint64_t offset, size_t count, size_t record_size,
                         record_user *use, void *context);

/* Warns of whatever follows `offset`, unless it is only padding. */
bool source_check_tail(const source *self, uint64_t offset);

#endif
