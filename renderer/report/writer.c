#include "report/writer.h"

#include "base/number.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

enum { FILE_BUFFER_BYTES = 1 << 16 };

static void note_failure(writer *out, int failure) {
    if (!out->failure) {
        out->failure = failure ? failure : EIO;
    }
}

static void send_bytes(writer *out, const char *bytes, size_t size) {
    if (!out->failure && size > 0 && fwrite(bytes, 1, size, out->file) != size) {
        note_failure(out, errno);
    }
}

static void send_buffer(writer *out) {
    send_bytes(out, out->data, out->length);
    out->length = 0;
}

char *writer_grow(writer *out, size_t size) {
    if (out->file) {
        send_buffer(out);
    }
    size_t needed = size_max(out->length + size + 1, out->file ? FILE_BUFFER_BYTES : 0);
    if (!out->failure && !ARRAY_RESERVE(out->data, out->capacity, needed)) {
        note_failure(out, ENOMEM);
    }
    return out->failure ? NULL : out->data + out->length;
}

void writer_take(writer *out, writer *from) {
    if (from->failure) {
        note_failure(out, from->failure);
    } else if (out->file && from->length >= FILE_BUFFER_BYTES) {
        send_buffer(out);
        send_bytes(out, from->data, from->length);
    } else if (from->length > 0) {
        put_bytes(out, from->data, from->length);
    }
    from->length = 0;
}

bool writer_finish(writer *out, ms_error *error) {
    if (out->file) {
        send_buffer(out);
        if (!out->failure && fflush(out->file) != 0) {
            note_failure(out, errno);
        }
    }
    free(out->data);
    if (out->failure == ENOMEM) {
        return fail_memory(error);
    }
    errno = out->failure;
    return !out->failure || fail_errno(error, NULL, "cannot write");
}

void put_padding(writer *out, size_t used, size_t width) {
    char *at = used < width ? writer_room(out, width - used) : NULL;
    if (at) {
        memset(at, ' ', width - used);
        out->length += width - used;
    }
}

void put_format(writer *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *at = writer_room(out, size + 1);
    if (at) {
        va_start(arguments, format);
        vsnprintf(at, size + 1, format, arguments);
        va_end(arguments);
        out->length += size;
    }
}

void put_integer(writer *out, int64_t value) {
    char *at = writer_room(out, MS_NUMBER_SIZE);
    if (at) {
        out->length += (size_t)(number_put_integer(at, value) - at);
    }
}

size_t digit_count(uint64_t value) {
    size_t digits = 1;
    for (; value >= 10; value /= 10) {
        digits++;
    }
    return digits;
}

void put_integer_aligned(writer *out, uint64_t value, size_t width) {
    put_padding(out, digit_count(value), width);
    put_integer(out, (int64_t)value);
}

void put_number(writer *out, double value, ms_type type, int precision) {
    char text[MS_NUMBER_SIZE];
    put_bytes(out, text, ms_number_format(value, type, precision, text));
}

void put_measure(writer *out, double value) {
    /* A short double, such as a survey's 1234567.125, is meant as it stands. */
    enum { SHORT_DOUBLE = 13 };
    char text[MS_NUMBER_SIZE];
    size_t length = ms_number_format(value, MS_F64, 0, text);
    if (length > SHORT_DOUBLE && fabs(value) <= FLT_MAX && (float)value == value) {
        length = ms_number_format(value, MS_F32, 0, text);
    }
    put_bytes(out, text, length);
}

void put_vector(writer *out, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        put(out, i > 0 ? ", " : count > 1 ? "(" : "");
        put_measure(out, values[i]);
    }
    put(out, count > 1 ? ")" : "");
}

void put_rounded_vector(writer *out, const double *values, size_t count, int digits) {
    for (size_t i = 0; i < count; i++) {
        /* Whole parts keep all their digits, as survey coordinates need. */
        double size = values[i] < 0 ? -values[i] : values[i];
        int whole = size >= 1e5 && size < 1e14 ? (int)digit_count((uint64_t)size) + 3 : 0;
        put(out, i > 0 ? ", " : count > 1 ? "(" : "");
        put_number(out, values[i], MS_F64, whole > digits ? whole : digits);
    }
    put(out, count > 1 ? ")" : "");
}

void put_count(writer *out, uint64_t count, const char *one, const char *many) {
    char text[MS_NUMBER_SIZE];
    put_format(out, "%s %s", ms_count_format(count, text), count == 1 ? one : many);
}

void put_color(writer *out, int number) {
    static const char *const colors[] = {"\033[34m", "\033[32m", "\033[33m",
                                         "\033[35m", "\033[36m", "\033[31m"};
    put(out, number < 0 ? "\033[2m" : colors[(size_t)number % COUNT_OF(colors)]);
}

void put_color_end(writer *out) {
    put(out, "\033[0m");
}
