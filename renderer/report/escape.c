/* Names from files, made harmless for each kind of output. */
#include "base/text.h"
#include "report/writer.h"

#include <stdlib.h>

/* `length` is that of a valid character. */
static uint32_t code_point(const char *text, size_t length) {
    uint32_t code = (uint8_t)text[0] & (length == 1 ? 0x7Fu : 0xFFu >> (length + 1));
    for (size_t i = 1; i < length; i++) {
        code = code << 6 | ((uint8_t)text[i] & 0x3Fu);
    }
    return code;
}

void put_name(writer *out, const char *name) {
    size_t room = strlen(name) * 6 + 8;
    char *at = writer_room(out, room);
    if (at) {
        out->length += strlen(ms_text_printable(name, at, room));
    }
}

/* Runs `put_escaped` on the printable form of `text`. */
static void put_printable_with(writer *out, const char *text,
                               void (*put_escaped)(writer *, const char *)) {
    writer printable = {0};
    put_name(&printable, text);
    if (printable.failure) {
        writer_take(out, &printable);
    } else {
        put_escaped(out, printable.data);
    }
    free(printable.data);
}

/* wcwidth follows the locale; these are the common combining and East Asian wide ranges. */
static size_t character_width(uint32_t code) {
    static const uint32_t wide[][2] = {{0x1100, 0x115F},  {0x2E80, 0xA4CF}, {0xAC00, 0xD7A3},
                                       {0xF900, 0xFAFF},  {0xFF00, 0xFF60}, {0x1F300, 0x1FAFF},
                                       {0x20000, 0x3FFFD}};
    for (size_t i = 0; i < COUNT_OF(wide); i++) {
        if (code >= wide[i][0] && code <= wide[i][1]) {
            return 2;
        }
    }
    return code >= 0x300 && code <= 0x36F ? 0 : 1;
}

size_t name_width(const char *name) {
    char text[MS_MESSAGE_SIZE];
    size_t width = 0;
    for (const char *at = ms_text_printable(name, text, sizeof text); *at;) {
        size_t length = size_max(utf8_length(at, strnlen(at, 4)), 1);
        width += character_width(code_point(at, length));
        at += length;
    }
    return width;
}

static void put_csv_field(writer *out, const char *text) {
    char first = text[strspn(text, " ")];
    bool quoted = strpbrk(text, ",;\"") != NULL;
    put(out, quoted ? "\"" : "");
    put(out, first && strchr("=+-@", first) ? "'" : "");
    for (; *text; text++) {
        put(out, *text == '"' ? "\"" : "");
        put_char(out, *text);
    }
    put(out, quoted ? "\"" : "");
}

void put_csv_text(writer *out, const char *text) {
    put_printable_with(out, text, put_csv_field);
}

/* A space parts each pair that would open or close a comment, or start a trigraph. */
static void put_comment_body(writer *out, const char *text) {
    for (; *text; text++) {
        put_char(out, *text);
        if (text_starts_with(text, "*/") || text_starts_with(text, "/*") ||
            text_starts_with(text, "??")) {
            put_char(out, ' ');
        }
    }
}

void put_comment_text(writer *out, const char *text) {
    put_printable_with(out, text, put_comment_body);
}

/* JSON is often read in a terminal, so whatever steers one is escaped too. */
static bool is_control(uint32_t code) {
    return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

void put_json_text(writer *out, const char *text) {
    put_char(out, '"');
    while (*text) {
        size_t length = utf8_length(text, strnlen(text, 4));
        uint32_t code = length ? code_point(text, length) : 0xFFFD;
        if (length == 0 || is_control(code)) {
            put_format(out, "\\u%04x", code);
        } else {
            put(out, code == '"' || code == '\\' ? "\\" : "");
            put_bytes(out, text, length);
        }
        text += size_max(length, 1);
    }
    put_char(out, '"');
}
