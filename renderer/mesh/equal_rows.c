/* One hash table over millions of rows would miss the cache at every probe. Rows are dealt into
 * partitions by hash instead, each small enough for the cache, and the answers are collected in row
 * order again. Partitions see only hashes, so a last pass compares the rows themselves, and the few
 * that merely collided go round again with another seed. */
#include "mesh/equal_rows.h"

#include "base/parallel.h"

#include <stdlib.h>

enum { PARTITION_ROWS = 8192, MOST_PARTITION_BITS = 10, TASK_ROWS = 65536 };

#define COLLIDED UINT32_MAX
#define EMPTY_SLOT UINT32_MAX

typedef struct entry {
    uint32_t hash;
    uint32_t row; /* its own, and then the first with this hash */
} entry;

typedef struct attempt {
    row_set set;
    const uint32_t *subset; /* the rows that take part; null for all */
    size_t count;
    uint64_t seed;
    uint32_t *results; /* for each that takes part: its hash, and in the end its answer */

    size_t tasks, partitions;
    unsigned partition_bits;
    uint32_t *starts;  /* of each partition among the entries, and the end of the last */
    uint32_t *cursors; /* for each task and partition */
    entry *entries;
    bool out_of_memory[PARALLEL_MAX];
    size_t collisions[PARALLEL_MAX];
} attempt;

static inline uint64_t canonical_bits(const uint8_t *at, ms_type type) {
    uint16_t bits16;
    uint32_t bits32;
    uint64_t bits64;
    switch (type_size(type)) {
    case 1:
        return *at;
    case 2:
        memcpy(&bits16, at, sizeof bits16);
        return type == MS_F16 && bits16 == 0x8000 ? 0 : bits16;
    case 4:
        memcpy(&bits32, at, sizeof bits32);
        return type == MS_F32 && bits32 == UINT32_C(1) << 31 ? 0 : bits32;
    default:
        memcpy(&bits64, at, sizeof bits64);
        return bits64 == UINT64_C(1) << 63 ? 0 : bits64;
    }
}

static inline uint64_t hash_cell(uint64_t hash, const uint8_t *at, ms_type type, int components) {
    for (int i = 0; i < components; i++, at += type_size(type)) {
        hash = (hash ^ canonical_bits(at, type)) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 32;
    }
    return hash;
}

static inline uint32_t hash_row(const row_set *set, size_t row, uint64_t seed) {
    uint64_t hash = seed;
    for (size_t i = 0; i < set->column_count; i++) {
        const column *values = &set->columns[i];
        const uint8_t *at = values->data + row * values->stride;
        ms_type type = values->info.type;
        int components = values->info.components;
        /* Naming the usual types lets the compiler drop the switch from their loops. */
        hash = type == MS_F32   ? hash_cell(hash, at, MS_F32, components)
               : type == MS_U32 ? hash_cell(hash, at, MS_U32, components)
                                : hash_cell(hash, at, type, components);
    }
    return (uint32_t)(hash * UINT64_C(0xD6E8FEB86659FD93) >> 32);
}

static inline bool cells_equal(const uint8_t *a, const uint8_t *b, ms_type type, int components) {
    size_t size = type_size(type);
    for (size_t at = 0; at < size * (size_t)components; at += size) {
        if (canonical_bits(a + at, type) != canonical_bits(b + at, type)) {
            return false;
        }
    }
    return true;
}

static inline bool rows_equal(const row_set *set, size_t first, size_t second) {
    for (size_t i = 0; i < set->column_count; i++) {
        const column *values = &set->columns[i];
        const uint8_t *a = values->data + first * values->stride;
        const uint8_t *b = values->data + second * values->stride;
        ms_type type = values->info.type;
        int components = values->info.components;
        if (!(type == MS_F32 ? cells_equal(a, b, MS_F32, components)
                             : cells_equal(a, b, type, components))) {
            return false;
        }
    }
    return true;
}

static inline uint32_t row_at(const attempt *self, size_t at) {
    return self->subset ? self->subset[at] : (uint32_t)at;
}

static inline size_t partition_of(const attempt *self, uint32_t hash) {
    return (size_t)((uint64_t)hash << self->partition_bits >> 32);
}

static void hash_task(void *context, size_t task) {
    const attempt self = *(const attempt *)context;
    uint32_t *counts = self.cursors + task * self.partitions;
    size_t end = parallel_split(self.count, self.tasks, task + 1);
    for (size_t at = parallel_split(self.count, self.tasks, task); at < end; at++) {
        uint32_t hash = hash_row(&self.set, row_at(&self, at), self.seed);
        self.results[at] = hash;
        counts[partition_of(&self, hash)]++;
    }
}

/* Turns each task's counts into where its share of each partition ends. */
static void lay_out_partitions(attempt *self) {
    uint32_t total = 0;
    for (size_t partition = 0; partition < self->partitions; partition++) {
        self->starts[partition] = total;
        for (size_t task = 0; task < self->tasks; task++) {
            uint32_t *cursor = &self->cursors[task * self->partitions + partition];
            total += *cursor;
            *cursor = total;
        }
    }
    self->starts[self->partitions] = total;
}

/* Backwards, which leaves the entries in row order and the cursors ready for collect_task. */
static void deal_task(void *context, size_t task) {
    const attempt self = *(const attempt *)context;
    uint32_t *cursors = self.cursors + task * self.partitions;
    size_t start = parallel_split(self.count, self.tasks, task);
    for (size_t at = parallel_split(self.count, self.tasks, task + 1); at-- > start;) {
        uint32_t hash = self.results[at];
        entry *into = &self.entries[--cursors[partition_of(&self, hash)]];
        /* There are more streams here than the processor follows by itself. */
        __builtin_prefetch((const void *)((uintptr_t)into - 64), 1);
        *into = (entry){hash, row_at(&self, at)};
    }
}

static void match_hashes(entry *entries, size_t count, uint32_t *slots, size_t slot_count) {
    memset(slots, 0xFF, slot_count * sizeof *slots);
    size_t mask = slot_count - 1;
    for (size_t i = 0; i < count; i++) {
        size_t slot = entries[i].hash & mask;
        while (slots[slot] != EMPTY_SLOT && entries[slots[slot]].hash != entries[i].hash) {
            slot = (slot + 1) & mask;
        }
        if (slots[slot] == EMPTY_SLOT) {
            slots[slot] = (uint32_t)i;
        } else {
            entries[i].row = entries[slots[slot]].row;
        }
    }
}

/* A sparse table spares mispredicted probes; a partition swollen by equal rows needs none. */
static size_t slots_for(const attempt *self, size_t count) {
    size_t usual = self->count / self->partitions + 1;
    size_t wanted = size_max(4 * size_min(count, 2 * usual), count + count / 4 + 1);
    size_t slots = 4;
    while (slots < wanted) {
        slots *= 2;
    }
    return slots;
}

static void match_task(void *context, size_t task) {
    attempt *self = context;
    uint32_t *slots = NULL;
    size_t capacity = 0;
    size_t end = parallel_split(self->partitions, self->tasks, task + 1);
    for (size_t i = parallel_split(self->partitions, self->tasks, task); i < end; i++) {
        size_t count = self->starts[i + 1] - self->starts[i];
        size_t slot_count = slots_for(self, count);
        if (!ARRAY_RESERVE(slots, capacity, slot_count) || !slots) {
            self->out_of_memory[task] = true;
            break;
        }
        match_hashes(self->entries + self->starts[i], count, slots, slot_count);
    }
    free(slots);
}

static void collect_task(void *context, size_t task) {
    attempt *shared = context;
    const row_set set = shared->set;
    uint32_t *cursors = shared->cursors + task * shared->partitions;
    size_t collisions = 0;
    size_t end = parallel_split(shared->count, shared->tasks, task + 1);
    for (size_t at = parallel_split(shared->count, shared->tasks, task); at < end; at++) {
        const entry *from = &shared->entries[cursors[partition_of(shared, shared->results[at])]++];
        __builtin_prefetch((const void *)((uintptr_t)from + 64));
        uint32_t row = row_at(shared, at);
        bool equal = from->row == row || rows_equal(&set, from->row, row);
        shared->results[at] = equal ? from->row : COLLIDED;
        collisions += !equal;
    }
    shared->collisions[task] = collisions;
}

static bool run_passes(attempt *self, const ms_progress *progress, ms_error *error) {
    static const char step[] = "Finding equal rows";
    parallel_run(self->tasks, hash_task, self);
    if (!progress_report(progress, step, 0.25, error)) {
        return false;
    }
    lay_out_partitions(self);
    parallel_run(self->tasks, deal_task, self);
    if (!progress_report(progress, step, 0.5, error)) {
        return false;
    }
    parallel_run(self->tasks, match_task, self);
    for (size_t task = 0; task < self->tasks; task++) {
        if (self->out_of_memory[task]) {
            return fail_memory(error);
        }
    }
    if (!progress_report(progress, step, 0.75, error)) {
        return false;
    }
    parallel_run(self->tasks, collect_task, self);
    return true;
}

static bool run_attempt(attempt *self, const ms_progress *progress, ms_error *error);

/* Rows equal to one that collided have collided too, so they can be settled among themselves. */
static bool settle_collisions(attempt *self, ms_error *error) {
    size_t count = 0;
    for (size_t task = 0; task < self->tasks; task++) {
        count += self->collisions[task];
    }
    if (count == 0) {
        return true;
    }
    uint32_t *rows = memory_alloc(count, 2 * sizeof *rows);
    if (!rows) {
        return fail_memory(error);
    }
    for (size_t at = 0, i = 0; i < count; at++) {
        if (self->results[at] == COLLIDED) {
            rows[i++] = row_at(self, at);
        }
    }
    attempt next = {.set = self->set,
                    .subset = rows,
                    .count = count,
                    .seed = self->seed * UINT64_C(0xBF58476D1CE4E5B9) + 1,
                    .results = rows + count};
    bool ok = run_attempt(&next, NULL, error);
    for (size_t at = 0, i = 0; ok && i < count; at++) {
        if (self->results[at] == COLLIDED) {
            self->results[at] = next.results[i++];
        }
    }
    free(rows);
    return ok;
}

static bool run_attempt(attempt *self, const ms_progress *progress, ms_error *error) {
    while (self->partition_bits < MOST_PARTITION_BITS &&
           self->count >> self->partition_bits > PARTITION_ROWS) {
        self->partition_bits++;
    }
    self->partitions = (size_t)1 << self->partition_bits;
    self->tasks = parallel_tasks(self->count, TASK_ROWS);
    self->starts = memory_zeroed((self->tasks + 1) * self->partitions + 1, sizeof *self->starts);
    self->entries = memory_alloc(self->count, sizeof *self->entries);
    bool ok = (self->starts && self->entries) || fail_memory(error);
    if (ok) {
        self->cursors = self->starts + self->partitions + 1;
        ok = run_passes(self, progress, error);
    }
    free(self->starts);
    free(self->entries);
    return ok && settle_collisions(self, error);
}

uint32_t *first_equal_rows(row_set set, const ms_progress *progress, ms_error *error) {
    attempt first = {.set = set,
                     .count = set.rows,
                     .seed = UINT64_C(0x243F6A8885A308D3),
                     .results = memory_alloc(set.rows, sizeof(uint32_t))};
    if (!(first.results ? run_attempt(&first, progress, error) : fail_memory(error))) {
        free(first.results);
        return NULL;
    }
    return first.results;
}
