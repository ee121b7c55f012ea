#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool text_is_word(const char *text, size_t length, const char *word) {
    for (size_t i = 0; i < length; i++) {
        if (!word[i] || ascii_lower(text[i]) != ascii_lower(word[i])) {
            return false;
        }
    }
    return word[length] == '\0';
}

bool text_equal_fold(const char *a, const char *b) {
    return text_is_word(a, strlen(a), b);
}

bool text_starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool text_ends_with_fold(const char *text, const char *suffix) {
    size_t length = strlen(text);
    size_t suffix_length = strlen(suffix);
    return length >= suffix_length && text_equal_fold(text + length - suffix_length, suffix);
}

size_t text_distance(const char *a, const char *b) {
    enum { LONGEST = 127 };
    size_t a_length = strnlen(a, LONGEST);
    size_t b_length = strnlen(b, LONGEST);
    size_t rows[3][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        const size_t *two_above = rows[(i + 1) % 3];
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            size_t change = ascii_lower(a[i - 1]) != ascii_lower(b[j - 1]);
            row[j] = size_min(size_min(above[j], row[j - 1]) + 1, above[j - 1] + change);
            if (i > 1 && j > 1 && ascii_lower(a[i - 1]) == ascii_lower(b[j - 2]) &&
                ascii_lower(a[i - 2]) == ascii_lower(b[j - 1])) {
                row[j] = size_min(row[j], two_above[j - 2] + 1);
            }
        }
    }
    return rows[a_length % 3][b_length];
}

static bool make_room(text_buffer *buffer, size_t length) {
    if (!buffer->failed &&
        !ARRAY_RESERVE(buffer->data, buffer->capacity, buffer->length + length + 1)) {
        buffer->failed = true;
    }
    return !buffer->failed;
}

void text_append_n(text_buffer *buffer, const char *text, size_t length) {
    if (make_room(buffer, length)) {
        if (length > 0) {
            memcpy(buffer->data + buffer->length, text, length);
        }
        buffer->length += length;
        buffer->data[buffer->length] = '\0';
    }
}

void text_append(text_buffer *buffer, const char *text) {
    text_append_n(buffer, text, strlen(text));
}

void text_append_format(text_buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    buffer->failed |= length < 0;
    if (make_room(buffer, (size_t)length)) {
        va_start(arguments, format);
        vsnprintf(buffer->data + buffer->length, (size_t)length + 1, format, arguments);
        va_end(arguments);
        buffer->length += (size_t)length;
    }
}
