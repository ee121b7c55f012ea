/* Taking the lines of a text model apart. Lines end in LF, CRLF or CR. */
#ifndef MESHSCOPE_IMPORT_SCAN_H
#define MESHSCOPE_IMPORT_SCAN_H

#include "base/text.h"
#include "import/reader.h"

#include <endian.h>

/* Whole lines. `*end` is a line feed, and FILE_PADDING bytes from there on can be read, so that
 * scanning needs to look for the end only once a line. */
typedef struct text_block {
    const char *begin, *end;
    uint64_t line; /* where the scan stands */
    tally commas;  /* numbers with a decimal comma */
    ms_error error;
} text_block;

typedef struct text_span {
    const char *text;
    size_t length;
} text_span;

#define scan_fail(block, ...)                                                                      \
    fail_at(&(block)->error, MS_ERROR_PARSE, NULL, place_line((block)->line), __VA_ARGS__)

static inline bool scan_is_line_end(char c) {
    return c == '\n' || c == '\r';
}
/* After scan_blanks: whether the line has nothing more, or only a comment. */
static inline bool scan_is_done(const char *at) {
    return scan_is_line_end(*at) || *at == '#';
}

const char *scan_unusual_blanks(text_block *block, const char *at);
/* Passes spaces, tabs, padding, no-break spaces, and a backslash that continues the line. */
static inline const char *scan_blanks(text_block *block, const char *at) {
    at += *at == ' ';
    bool plain = ((signed char)*at > ' ' && *at != '\\') || scan_is_line_end(*at);
    return plain ? at : scan_unusual_blanks(block, at);
}

/* The start of the next line. */
static inline const char *scan_next_line(text_block *block, const char *at) {
    while (!scan_is_line_end(*at)) {
        at++;
    }
    block->line++;
    return at + 1 + (at[0] == '\r' && at[1] == '\n');
}

/* Converts up to eight digits at once, and returns how many there were: neighbouring digits are
 * joined into pairs, then fours, then eights. */
static inline unsigned scan_eight_digits(const char *at, uint32_t *value) {
    const uint64_t each_byte = UINT64_C(0x0101010101010101);
    uint64_t word;
    memcpy(&word, at, sizeof word);
    word = le64toh(word) ^ (each_byte * '0');
    uint64_t not_digits = (word | (word + each_byte * 6)) & (each_byte * 0xf0);
    unsigned digits = not_digits ? (unsigned)__builtin_ctzll(not_digits) / 8 : 8;
    word = digits > 0 ? word << (64 - 8 * digits) : 0;
    word = (word * 10 + (word >> 8)) & UINT64_C(0x00ff00ff00ff00ff);
    word = (word * 100 + (word >> 16)) & UINT64_C(0x0000ffff0000ffff);
    *value = (uint32_t)(word * 10000 + (word >> 32));
    return digits;
}

/* Whether a number may end just before `at`. */
bool scan_is_word_end(const char *at);
const char *scan_unusual_number(text_block *block, const char *at, double *value);
/* Where the number at `at` ends, or null if that word is no number. Most are like "-12.345678",
 * whose digits a double holds exactly, so that one division rounds them correctly. */
static inline const char *scan_number(text_block *block, const char *at, double *value) {
    enum { EXACT_DIGITS = 15 };
    static const int64_t powers[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    static const double signs[] = {1, -1};
    bool negative = *at == '-';
    const char *start = at + negative;
    const char *end = start;
    uint64_t mantissa = 0;
    for (; ascii_is_digit(*end); end++) {
        mantissa = mantissa * 10 + (uint64_t)(*end - '0');
    }
    size_t digits = (size_t)(end - start);
    int64_t scale = 1;
    if (*end == '.') {
        end++;
        do {
            uint32_t fraction;
            unsigned places = scan_eight_digits(end, &fraction);
            mantissa = mantissa * (uint64_t)powers[places] + fraction;
            scale *= powers[places];
            digits += places;
            end += places;
        } while (ascii_is_digit(*end) && digits <= EXACT_DIGITS);
    }
    if (digits == 0 || digits > EXACT_DIGITS || (*end != ' ' && !scan_is_line_end(*end))) {
        return scan_unusual_number(block, at, value);
    }
    *value = (double)(int64_t)mantissa / (double)scale * signs[negative];
    return end;
}

/* Everything up to the next blank. */
text_span scan_word(const char *at);
static inline bool span_is(text_span span, const char *word) {
    return text_is_word(span.text, span.length, word);
}
/* The rest of the line, without the blanks around it and without a " # comment". */
text_span scan_rest(const char *at);

/* For messages: scan_quote(span).text lasts to the end of the statement. */
typedef struct quoted_span {
    char text[64];
} quoted_span;
quoted_span scan_quote(text_span span);

/* The "decimal-comma" warning, if `commas` has any. */
bool scan_warn_commas(import_job *job, const char *file, tally commas);

#endif
