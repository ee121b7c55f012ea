#include "base/charconv.h"
#include "base/memory.h"
#include "base/scalar.h"

#include <math.h>
#include <stdio.h>

enum { MAX_DIGITS = 17, HALF_DIGITS = 5 };

static char *put_non_finite(char *text, double value) {
    if (isnan(value)) {
        return stpcpy(text, "nan");
    }
    return stpcpy(text, value < 0 ? "-inf" : "inf");
}

/* 100000 and 0.0001 read better than the shorter 1e+05 and 1e-04, and have no more digits. */
static bool reads_better_fixed(double value) {
    double size = fabs(value);
    return (size >= 1e4 && size < 1e7) || (size >= 0.99e-4 && size < 1e-3);
}

char *number_put_float(char *text, float value) {
    return isfinite(value) ? charconv_put_float(text, value, reads_better_fixed(value))
                           : put_non_finite(text, value);
}

char *number_put_double(char *text, double value) {
    return isfinite(value) ? charconv_put_double(text, value, reads_better_fixed(value))
                           : put_non_finite(text, value);
}

char *number_put_integer(char *text, int64_t value) {
    char reversed[20];
    size_t count = 0;
    uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    do {
        reversed[count++] = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest > 0);
    if (value < 0) {
        *text++ = '-';
    }
    while (count > 0) {
        *text++ = reversed[--count];
    }
    return text;
}

static char *put_half(char *text, double value) {
    uint16_t bits = half_from_double(value);
    double rounded = half_to_float(bits);
    double read_back = rounded;
    for (int digits = 1; digits <= HALF_DIGITS && isfinite(rounded); digits++) {
        number_scan(text, charconv_put_digits(text, rounded, digits), &read_back, NULL);
        if (half_from_double(read_back) == bits) {
            break;
        }
    }
    return number_put_double(text, read_back);
}

static char *put_number(char *text, double value, ms_type type, int precision) {
    if (!isfinite(value)) {
        return put_non_finite(text, value);
    }
    bool is_whole = fabs(value) < 0x1p62 && value == (double)(int64_t)value;
    if (type != MS_TYPE_NONE && !type_is_float(type) && is_whole) {
        return number_put_integer(text, (int64_t)value);
    }
    if (precision > 0) {
        return charconv_put_digits(text, value, precision < MAX_DIGITS ? precision : MAX_DIGITS);
    }
    if (type == MS_F16) {
        return put_half(text, value);
    }
    return type == MS_F64 || type == MS_TYPE_NONE ? number_put_double(text, value)
                                                  : number_put_float(text, (float)value);
}

size_t ms_number_format(double value, ms_type type, int precision, char text[MS_NUMBER_SIZE]) {
    char *end = put_number(text, value, type, precision);
    *end = '\0';
    return (size_t)(end - text);
}

number_string number_text(double value) {
    number_string result;
    ms_number_format(value, value == (float)value && value != floor(value) ? MS_F32 : MS_F64, 0,
                     result.text);
    return result;
}

const char *ms_count_format(uint64_t count, char text[MS_NUMBER_SIZE]) {
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%llu", (unsigned long long)count);
    char *at = text;
    for (int i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0) {
            *at++ = ',';
        }
        *at++ = digits[i];
    }
    *at = '\0';
    return text;
}

const char *ms_bytes_format(uint64_t bytes, char text[MS_NUMBER_SIZE]) {
    static const char *const units[] = {" B", " KB", " MB", " GB", " TB", " PB", " EB"};
    double amount = (double)bytes;
    size_t unit = 0;
    for (; amount >= 999.5 && unit + 1 < COUNT_OF(units); unit++) {
        amount /= 1000;
    }
    stpcpy(charconv_put_digits(text, amount, 3), units[unit]);
    return text;
}
