/* Taking the lines of a text model apart. Lines end in LF, CRLF or CR. */
#ifndef MESHSCOPE_IMPORT_SCAN_H
#define MESHSCOPE_IMPORT_SCAN_H

#include "base/text.h"
#include "import/reader.h"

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

/* Whether a number may end just before `at`. */
bool scan_is_word_end(const char *at);
const char *scan_unusual_number_end(text_block *block, const char *at, bool comma);
/* Where the number at `at` ends, or null if that word is no number. */
static inline const char *scan_number(text_block *block, const char *at, double *value) {
    bool comma = false;
    at = number_scan(at, block->end, value, &comma);
    bool plain = !at || (!comma && (*at == ' ' || scan_is_line_end(*at)));
    return plain ? at : scan_unusual_number_end(block, at, comma);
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
