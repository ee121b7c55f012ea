/* Text encodings: whatever a file has, the core works in UTF-8. */
#include "base/limits.h"
#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { REPLACEMENT_CHARACTER = 0xFFFD, UNITS_TO_GUESS_FROM = 32 };

typedef struct wide_encoding {
    size_t unit; /* bytes; 1 for an encoding that is not wide */
    bool big_endian;
} wide_encoding;

size_t utf8_length(const char *text, size_t available) {
    const uint8_t *bytes = (const uint8_t *)text;
    if (available == 0 || bytes[0] < 0x80) {
        return available > 0;
    }
    size_t length = 2 + (size_t)(bytes[0] >= 0xE0) + (size_t)(bytes[0] >= 0xF0);
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4 || length > available) {
        return 0;
    }
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    return code >= smallest[length] && code <= 0x10FFFF && (code & ~0x7FFU) != 0xD800 ? length : 0;
}

static char *put_utf8(char *at, uint32_t code) {
    if (code < 0x80) {
        *at++ = (char)code;
        return at;
    }
    size_t following = 1 + (size_t)(code >= 0x800) + (size_t)(code >= 0x10000);
    *at++ = (char)(0xFF80U >> following | code >> (6 * following));
    while (following-- > 0) {
        *at++ = (char)(0x80 | (code >> (6 * following) & 0x3F));
    }
    return at;
}

static uint32_t from_windows_1252(uint8_t byte) {
    static const uint16_t from_0x80[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

/* `into` needs three bytes for each one. Returns the end. */
static char *put_valid(char *into, const char *bytes, size_t length) {
    for (size_t at = 0; at < length;) {
        size_t valid = utf8_length(bytes + at, length - at);
        if (valid == 0) {
            into = put_utf8(into, from_windows_1252((uint8_t)bytes[at++]));
        }
        for (; valid > 0; valid--) {
            *into++ = bytes[at++];
        }
    }
    return into;
}

char *text_name(arena *owner, const char *bytes, size_t length) {
    char *name = arena_alloc(owner, length + 1, 3);
    if (name) {
        put_valid(name, bytes, length);
    }
    return name;
}

static uint32_t read_unit(const char *at, wide_encoding encoding) {
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.unit; i++) {
        unit = unit << 8 | (uint8_t)at[encoding.big_endian ? i : encoding.unit - 1 - i];
    }
    return unit;
}

/* Text with no mark is wide when it starts with characters that each fit in one byte. */
static bool starts_like(const file_bytes *bytes, wide_encoding encoding) {
    size_t units = size_min(bytes->size / encoding.unit, UNITS_TO_GUESS_FROM);
    if (units > 0 && read_unit(bytes->data, encoding) == 0xFEFF) {
        return true;
    }
    size_t narrow = 0;
    for (size_t i = 0; i < units; i++) {
        uint32_t unit = read_unit(bytes->data + i * encoding.unit, encoding);
        if (unit < '\t' || unit > 0xFFFF || (i == 0 && unit > 0x7F)) {
            return false;
        }
        narrow += unit <= 0xFF;
    }
    return units >= 2 && narrow * 2 > units;
}

static wide_encoding detect(const file_bytes *bytes) {
    static const wide_encoding candidates[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        if (starts_like(bytes, candidates[i])) {
            return candidates[i];
        }
    }
    return (wide_encoding){1, false};
}

static void replace_bytes(file_bytes *bytes, char *data, char *end) {
    memset(end, 0, FILE_PADDING);
    free(bytes->data);
    *bytes = (file_bytes){data, (size_t)(end - data)};
}

static bool narrow_to_utf8(file_bytes *bytes, wide_encoding encoding, ms_error *error) {
    size_t units = bytes->size / encoding.unit;
    char *text = memory_alloc(units + FILE_PADDING, encoding.unit == 2 ? 3 : 4);
    if (!text) {
        return fail_memory(error);
    }
    char *end = text;
    for (size_t i = 0; i < units; i++) {
        uint32_t code = read_unit(bytes->data + i * encoding.unit, encoding);
        if ((code & ~0x3FFU) == 0xD800 && i + 1 < units) {
            uint32_t low = read_unit(bytes->data + (i + 1) * encoding.unit, encoding);
            if ((low & ~0x3FFU) == 0xDC00) {
                code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
                i++;
            }
        }
        bool is_character = code <= 0x10FFFF && (code & ~0x7FFU) != 0xD800;
        end = put_utf8(end, is_character ? code : REPLACEMENT_CHARACTER);
    }
    replace_bytes(bytes, text, end);
    return true;
}

bool text_drop_encoding(file_bytes *bytes, bool *changed, ms_error *error) {
    wide_encoding encoding = detect(bytes);
    if (encoding.unit > 1 && !narrow_to_utf8(bytes, encoding, error)) {
        return false;
    }
    size_t marks = 0;
    while (bytes->size - marks >= 3 && memcmp(bytes->data + marks, "\xEF\xBB\xBF", 3) == 0) {
        marks += 3;
    }
    if (marks > 0) {
        bytes->size -= marks;
        memmove(bytes->data, bytes->data + marks, bytes->size + FILE_PADDING);
    }
    if (changed) {
        *changed = encoding.unit > 1 || marks > 0;
    }
    return true;
}

static bool tidy(file_bytes *bytes, ms_error *error) {
    char *text = memory_alloc(bytes->size + FILE_PADDING, 3);
    if (!text) {
        return fail_memory(error);
    }
    /* Editors and transfers leave zeros or a DOS end-of-file mark after the text. */
    size_t size = bytes->size;
    while (size > 0 && (bytes->data[size - 1] == '\0' || bytes->data[size - 1] == '\x1A')) {
        size--;
    }
    const char *valid_end = put_valid(text, bytes->data, size);
    char *end = text;
    for (const char *at = text; at < valid_end; at++) {
        bool is_return = *at == '\r';
        at += is_return && at + 1 < valid_end && at[1] == '\n';
        *end++ = (char)(is_return ? '\n' : *at);
    }
    replace_bytes(bytes, text, end);
    return true;
}

bool text_read(const char *path, file_bytes *bytes, ms_error *error) {
    if (!file_read(path, LIMIT_TEXT_FILE_BYTES, NULL, bytes, error)) {
        return false;
    }
    if (!text_drop_encoding(bytes, NULL, error) || !tidy(bytes, error)) {
        free(bytes->data);
        *bytes = (file_bytes){0};
        error_default_file(error, path);
        return false;
    }
    return true;
}

char *ms_file_read_text(const char *path, ms_error *error) {
    file_bytes bytes;
    return text_read(path, &bytes, error) ? bytes.data : NULL;
}

/* C0 and C1 controls drive a terminal; the marks that reverse the writing direction disguise text.
 */
static bool is_control(const uint8_t *at, size_t length) {
    if (length == 3) {
        return at[0] == 0xE2 && ((at[1] == 0x80 && at[2] >= 0xA8 && at[2] <= 0xAE) ||
                                 (at[1] == 0x81 && at[2] >= 0xA6 && at[2] <= 0xA9));
    }
    return length == 1 ? at[0] < 0x20 || at[0] == 0x7F : at[0] == 0xC2 && at[1] < 0xA0;
}

const char *ms_text_printable(const char *from, char *text, size_t size) {
    size_t used = 0;
    for (size_t left = from ? strlen(from) : 0; left > 0;) {
        size_t length = utf8_length(from, left);
        bool escaped = length == 0 || is_control((const uint8_t *)from, length);
        length = escaped ? 1 : length;
        size_t width = escaped ? 4 : length;
        if (used + width >= size) {
            break;
        }
        if (escaped) {
            snprintf(text + used, size - used, "\\x%02x", (unsigned)(uint8_t)*from);
        } else {
            memcpy(text + used, from, length);
        }
        used += width;
        from += length;
        left -= length;
    }
    if (size > 0) {
        text[used] = '\0';
    }
    return text;
}
