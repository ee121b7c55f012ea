#include "import/scan.h"

#include <inttypes.h>
#include <stdio.h>

/* The bytes of the blank at `at`, or 0. A byte-order mark counts: joined files have them inside. */
static size_t blank_length(const char *at) {
    const uint8_t *bytes = (const uint8_t *)at;
    if (bytes[0] <= ' ') {
        return !scan_is_line_end(*at);
    }
    if (bytes[0] == 0xc2 && bytes[1] == 0xa0) {
        return 2;
    }
    return bytes[0] == 0xef && bytes[1] == 0xbb && bytes[2] == 0xbf ? 3 : 0;
}

static bool continues_line(const char *at) {
    return *at == '\\' && scan_is_line_end(at[1 + strspn(at + 1, " \t")]);
}

const char *scan_unusual_blanks(text_block *block, const char *at) {
    for (;;) {
        size_t length = blank_length(at);
        if (length > 0) {
            at += length;
        } else if (continues_line(at)) {
            at = scan_next_line(block, at);
            if (at > block->end) {
                return block->end;
            }
        } else {
            return at;
        }
    }
}

bool scan_is_word_end(const char *at) {
    return scan_is_done(at) || blank_length(at) > 0 || continues_line(at);
}

const char *scan_unusual_number(text_block *block, const char *at, double *value) {
    bool comma = false;
    at = number_scan(at, block->end, value, &comma);
    if (!at || (!comma && *at == ' ')) {
        return at;
    }
    if (comma) {
        tally_add(&block->commas, place_line(block->line), 1);
    }
    /* As pasted from a program: "1.5f, 2.5f". */
    at += *at == 'f' || *at == 'F';
    at += *at == ',' || *at == ';';
    return scan_is_word_end(at) ? at : NULL;
}

text_span scan_word(const char *at) {
    size_t length = 0;
    while (!scan_is_line_end(at[length]) && blank_length(at + length) == 0) {
        length++;
    }
    return (text_span){at, length};
}

text_span scan_rest(const char *at) {
    while (blank_length(at) > 0) {
        at += blank_length(at);
    }
    size_t length = 0;
    for (size_t i = 0; at[i] && !scan_is_line_end(at[i]); i++) {
        /* "Material #25" is a name, so a comment needs a blank on both sides. */
        if (at[i] == '#' && (i == 0 || length < i) && (uint8_t)at[i + 1] <= ' ') {
            break;
        }
        length = (uint8_t)at[i] > ' ' ? i + 1 : length;
    }
    return (text_span){at, length};
}

quoted_span scan_quote(text_span span) {
    enum { SHOWN = 40 };
    quoted_span quoted;
    size_t length = size_min(span.length, SHOWN);
    snprintf(quoted.text, sizeof quoted.text, "\"%.*s%s\"", (int)length, span.text,
             length < span.length ? "..." : "");
    for (size_t at = 0; quoted.text[at]; at++) {
        size_t character = utf8_length(quoted.text + at, strlen(quoted.text + at));
        if (character == 0) {
            quoted.text[at] = '?';
        } else {
            at += character - 1;
        }
    }
    return quoted;
}

bool scan_warn_commas(import_job *job, const char *file, tally commas) {
    ms_finding finding = reader_warning(
        job, "decimal-comma", commas,
        "They are read as decimal points here; most other programs drop the fractions.");
    finding.file = file;
    return commas.count == 0 ||
           findings_add_format(job->model->warnings, finding, job->error,
                               "%" PRIu64 " number%s written with a decimal comma", commas.count,
                               commas.count == 1 ? " is" : "s are");
}
