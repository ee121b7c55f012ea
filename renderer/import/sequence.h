/* A growing list of numbers that takes no memory while they are evenly spaced, as the line numbers
 * and list starts of big files nearly always are. */
#ifndef MESHSCOPE_IMPORT_SEQUENCE_H
#define MESHSCOPE_IMPORT_SEQUENCE_H

#include "mesh/model.h"

/* Start from zero, and free `values`. Calls return false when memory runs out. */
typedef struct sequence {
    size_t count;
    uint64_t first, step;
    bool listed;    /* the spacing broke, so the numbers are in `values` */
    bool too_large; /* a listed number did not fit */
    uint32_t *values;
    size_t capacity;
} sequence;

bool sequence_add_run(sequence *self, uint64_t first, uint64_t step, size_t count);
/* Adds each number of `from`, plus `shift`. */
bool sequence_add_all(sequence *self, const sequence *from, uint64_t shift);

static inline bool sequence_add(sequence *self, uint64_t value) {
    if (!self->listed && value == self->first + self->count * self->step) {
        self->count++;
        return true;
    }
    return sequence_add_run(self, value, 0, 1);
}

static inline uint64_t sequence_at(const sequence *self, size_t at) {
    return self->listed ? self->values[at] : self->first + at * self->step;
}

/* Empties it and keeps its memory. */
static inline void sequence_clear(sequence *self) {
    *self = (sequence){.values = self->values, .capacity = self->capacity};
}

/* Makes the numbers the places of a table's rows. The table borrows them. */
void sequence_as_places(const sequence *self, ms_place_kind kind, ms_table *table);
/* A list column on packed values; `starts` has a number for each row and one for the end. */
column sequence_as_list(const sequence *starts, const char *name, ms_type type, const void *values);
/* Links primitives to `table`, given the row of each. Any list that it needs goes in `owner`. */
bool sequence_as_link(const sequence *rows, arena *owner, size_t table, file_link *link);

#endif
