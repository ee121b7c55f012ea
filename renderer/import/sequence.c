#include "import/sequence.h"

/* Takes the run without listing it, if it keeps the spacing. */
static bool continue_spacing(sequence *self, uint64_t first, uint64_t step, size_t count) {
    uint64_t start = self->count == 0 ? first : self->first;
    uint64_t spacing = self->step;
    if (self->count < 2) {
        spacing = self->count == 0 ? step : first - start;
    }
    if (first != start + self->count * spacing || (count > 1 && step != spacing)) {
        return false;
    }
    self->first = start;
    self->step = spacing;
    self->count += count;
    return true;
}

static void list_run(sequence *self, size_t at, uint64_t first, uint64_t step, size_t count) {
    for (size_t i = 0; i < count; i++) {
        self->values[at + i] = (uint32_t)(first + i * step);
    }
    self->too_large |= count > 0 && first + (count - 1) * step > UINT32_MAX;
}

bool sequence_add_run(sequence *self, uint64_t first, uint64_t step, size_t count) {
    if (count == 0 || (!self->listed && continue_spacing(self, first, step, count))) {
        return true;
    }
    if (!ARRAY_RESERVE(self->values, self->capacity, self->count + count)) {
        return false;
    }
    if (!self->listed) {
        list_run(self, 0, self->first, self->step, self->count);
        self->listed = true;
    }
    list_run(self, self->count, first, step, count);
    self->count += count;
    return true;
}

bool sequence_add_all(sequence *self, const sequence *from, uint64_t shift) {
    if (!from->listed) {
        return sequence_add_run(self, from->first + shift, from->step, from->count);
    }
    for (size_t i = 0; i < from->count; i++) {
        if (!sequence_add(self, from->values[i] + shift)) {
            return false;
        }
    }
    return true;
}

void sequence_as_places(const sequence *self, ms_place_kind kind, ms_table *table) {
    table->info.places = self->too_large ? MS_PLACE_NONE : kind;
    uint64_t step = self->count > 1 ? self->step : 1;
    table->places = self->listed ? (row_places){.values = self->values}
                                 : (row_places){.first = self->first, .step = step};
}

column sequence_as_list(const sequence *starts, const char *name, ms_type type,
                        const void *values) {
    column list = {.info = {.name = name, .type = type}, .data = values};
    if (starts->listed) {
        list.list_starts = starts->values;
    } else {
        list.list_length = (size_t)starts->step;
        list.stride = list.list_length * type_size(type);
    }
    return list;
}

/* How many primitives every row has, if rows follow each other and all have as many; or 0. */
static size_t primitives_per_row(const sequence *rows) {
    if (!rows->listed) {
        return rows->step == 0 ? size_max(rows->count, 1) : rows->step == 1;
    }
    size_t divisor = 1;
    while (divisor < rows->count && rows->values[divisor] == rows->values[0]) {
        divisor++;
    }
    for (size_t at = 0, row = rows->values[0]; at < rows->count; row++) {
        for (size_t end = size_min(at + divisor, rows->count); at < end; at++) {
            if (rows->values[at] != row) {
                return 0;
            }
        }
    }
    return divisor;
}

bool sequence_as_link(const sequence *rows, arena *owner, size_t table, file_link *link) {
    *link = (file_link){.table = table,
                        .subject = MS_SUBJECT_PRIMITIVE,
                        .first = rows->count > 0 ? (uint32_t)sequence_at(rows, 0) : 0,
                        .divisor = (uint32_t)primitives_per_row(rows)};
    if (link->divisor > 0) {
        return true;
    }
    uint32_t *listed = ARENA_NEW(owner, uint32_t, rows->count);
    for (size_t i = 0; listed && i < rows->count; i++) {
        listed[i] = (uint32_t)sequence_at(rows, i);
    }
    link->rows = listed;
    return listed != NULL;
}
