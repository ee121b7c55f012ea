/* Buffered text output, and the escapes that keep names from files as plain text. */
#ifndef MESHSCOPE_REPORT_WRITER_H
#define MESHSCOPE_REPORT_WRITER_H

#include "base/memory.h"

#include <stdio.h>
#include <string.h>

/* Start from zero, with `file` set unless the text is to stay in `data`. After a failure the calls
 * do nothing, so only writer_finish needs checking. */
typedef struct writer {
    FILE *file;
    char *data;
    size_t length, capacity;
    int failure; /* an errno */
} writer;

char *writer_grow(writer *out, size_t size);
/* Room for `size` more bytes, or null. Add what was used to `length`. */
static inline char *writer_room(writer *out, size_t size) {
    return out->capacity - out->length > size ? out->data + out->length : writer_grow(out, size);
}
/* Moves the text or the failure of `from`, a writer with no file, to `out`. */
void writer_take(writer *out, writer *from);
/* Flushes and frees. False if anything failed. */
bool writer_finish(writer *out, ms_error *error);

static inline void put_bytes(writer *out, const char *bytes, size_t size) {
    char *at = writer_room(out, size);
    if (at) {
        memcpy(at, bytes, size);
        out->length += size;
    }
}
static inline void put(writer *out, const char *text) {
    put_bytes(out, text, strlen(text));
}
static inline void put_char(writer *out, char c) {
    put_bytes(out, &c, 1);
}
/* Pads something `used` columns wide to `width`. */
void put_padding(writer *out, size_t used, size_t width);
/* Takes no %f or %g, and no names from files. */
void put_format(writer *out, const char *format, ...) PRINTF_LIKE(2);
void put_integer(writer *out, int64_t value);
void put_integer_aligned(writer *out, uint64_t value, size_t width);
void put_number(writer *out, double value, ms_type type, int precision);
/* A computed number; one that came from a float has only a float's digits. */
void put_measure(writer *out, double value);
/* "(1, 0.5, 0)", or the bare number if there is one. */
void put_vector(writer *out, const double *values, size_t count);
/* The same with `digits` significant digits, or more for a large number. */
void put_rounded_vector(writer *out, const double *values, size_t count, int digits);
/* "14,556 vertices". */
void put_count(writer *out, uint64_t count, const char *one, const char *many);

static inline bool any_nonzero(double x, double y, double z) {
    return x != 0 || y != 0 || z != 0;
}

/* For a terminal. */
void put_name(writer *out, const char *name);
/* The columns that put_name fills. */
size_t name_width(const char *name);
size_t digit_count(uint64_t value);
/* One field that no spreadsheet takes for a formula. */
void put_csv_text(writer *out, const char *text);
/* With its quotes. */
void put_json_text(writer *out, const char *text);
/* For the inside of a block comment in C or GLSL. */
void put_comment_text(writer *out, const char *text);

/* Terminal colours: `number` is a column's or an attribute's, or -1 for padding. */
void put_color(writer *out, int number);
void put_color_end(writer *out);

#endif
