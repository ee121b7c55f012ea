/* Text encodings, ASCII comparisons and a growing string. */
#ifndef MESHSCOPE_BASE_TEXT_H
#define MESHSCOPE_BASE_TEXT_H

#include "base/file.h"

/* Rewrites UTF-16 or UTF-32 (with or without a mark) as UTF-8, and drops a byte-order mark. Other
 * bytes stay, at no cost. `changed` may be null. */
bool text_drop_encoding(file_bytes *bytes, bool *changed, ms_error *error);
/* Reads a small text file as valid UTF-8 with LF line ends, from any of the encodings above or
 * Windows-1252. */
bool text_read(const char *path, file_bytes *bytes, ms_error *error);
/* A name from a file as valid UTF-8; bytes that are not UTF-8 are read as Windows-1252. */
char *text_name(arena *owner, const char *bytes, size_t length);
/* The length of the valid UTF-8 character at `text`, or 0. */
size_t utf8_length(const char *text, size_t available);

/* ctype.h and strcasecmp follow the locale; these do not. */
static inline bool ascii_is_digit(char c) {
    return c >= '0' && c <= '9';
}
static inline char ascii_lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}
static inline bool ascii_is_letter(char c) {
    return ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z';
}
static inline bool ascii_is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}
bool text_equal_fold(const char *a, const char *b);
/* Whether the `length` bytes at `text` are `word`, in any case. */
bool text_is_word(const char *text, size_t length, const char *word);
bool text_starts_with(const char *text, const char *prefix);
bool text_ends_with_fold(const char *text, const char *suffix);
/* Insertions, deletions, changes and swaps between two short names, in any case. */
size_t text_distance(const char *a, const char *b);

/* Start from zero. After a failed append the rest do nothing, so check `failed` once at the end. */
typedef struct text_buffer {
    char *data; /* malloc'ed and terminated; null until the first append */
    size_t length, capacity;
    bool failed;
} text_buffer;

void text_append_n(text_buffer *buffer, const char *text, size_t length);
void text_append(text_buffer *buffer, const char *text);
void text_append_format(text_buffer *buffer, const char *format, ...) PRINTF_LIKE(2);

#endif
