/* A stable radix sort of rows. An entry is 32 bits of key above the row's number; keys of 64 bits
 * take two rounds, the low half first. */
#include "mesh/query.h"

#include <stdlib.h>

enum { DIGIT_BITS = 11, DIGIT_VALUES = 1 << DIGIT_BITS, DIGITS = 3 };

typedef struct sorter {
    const term *key;
    ms_type type;
    const ms_query_desc *desc;
    uint64_t *entries, *spare;
    size_t count;
} sorter;

/* Unsigned numbers that ascend as the values do. */
static uint64_t ordered_bits(double value, ms_type type) {
    value += 0.0; /* turns -0 into 0 */
    if (type == MS_F64) {
        uint64_t bits;
        memcpy(&bits, &value, sizeof bits);
        return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
    }
    if (type_is_float(type)) {
        float single = (float)value;
        uint32_t bits;
        memcpy(&bits, &single, sizeof bits);
        return bits >> 31 ? ~bits : bits | UINT32_C(1) << 31;
    }
    return (uint64_t)(type_is_signed_integer(type) ? value - INT32_MIN : value);
}

static uint32_t key_half(const sorter *self, uint32_t row, unsigned shift) {
    double value = term_value(self->key, row, 0);
    if (isnan(value)) {
        return UINT32_MAX;
    }
    uint32_t half = (uint32_t)(ordered_bits(value, self->type) >> shift);
    return self->desc->descending ? ~half : half;
}

static size_t digit_of(uint64_t entry, unsigned digit) {
    return (size_t)(entry >> (32 + digit * DIGIT_BITS)) & (DIGIT_VALUES - 1);
}

static void scatter(sorter *self, uint32_t counts[DIGIT_VALUES], unsigned digit) {
    if (counts[digit_of(self->entries[0], digit)] == self->count) {
        return;
    }
    uint32_t start = 0;
    for (size_t i = 0; i < DIGIT_VALUES; i++) {
        uint32_t count = counts[i];
        counts[i] = start;
        start += count;
    }
    uint64_t *from = self->entries;
    uint64_t *to = self->spare;
    for (size_t i = 0, count = self->count; i < count; i++) {
        to[counts[digit_of(from[i], digit)]++] = from[i];
    }
    self->entries = to;
    self->spare = from;
}

static bool sort_round(sorter *self, uint32_t *rows, unsigned shift, ms_error *error) {
    const ms_progress *progress = &self->desc->progress;
    uint32_t counts[DIGITS][DIGIT_VALUES] = {{0}};
    for (size_t i = 0; i < self->count; i++) {
        if (!query_progress(progress, "sorting", i, self->count * 2, error)) {
            return false;
        }
        uint64_t entry = (uint64_t)key_half(self, rows[i], shift) << 32 | rows[i];
        self->entries[i] = entry;
        for (unsigned digit = 0; digit < DIGITS; digit++) {
            counts[digit][digit_of(entry, digit)]++;
        }
    }
    for (unsigned digit = 0; digit < DIGITS; digit++) {
        if (!progress_report(progress, "sorting", 0.5 + 0.5 * digit / DIGITS, error)) {
            return false;
        }
        scatter(self, counts[digit], digit);
    }
    for (size_t i = 0; i < self->count; i++) {
        rows[i] = (uint32_t)self->entries[i];
    }
    return true;
}

bool rows_sort(ms_rows *rows, const term *key, const ms_query_desc *desc, ms_error *error) {
    if (rows->count < 2) {
        return true;
    }
    sorter self = {.key = key, .type = term_type(key), .desc = desc, .count = rows->count};
    /* A short list yields NaN, for which the keys of 32-bit integers have no room. */
    if (key->kind == TERM_COMPONENT && key->source->info.components == 0) {
        self.type = MS_F64;
    }
    self.entries = memory_alloc(self.count, sizeof *self.entries);
    self.spare = memory_alloc(self.count, sizeof *self.spare);
    bool ok = ((self.entries && self.spare) || fail_memory(error)) &&
              sort_round(&self, rows->items, 0, error) &&
              (self.type != MS_F64 || sort_round(&self, rows->items, 32, error));
    free(self.entries);
    free(self.spare);
    return ok;
}
