#include "base/charconv.h"
#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    EXACT_DIGITS = 19,     /* fit in 64 bits */
    EXACT_POWERS = 22,     /* of ten, in a double */
    DECIDING_DIGITS = 770, /* no later digit changes how a double rounds, beyond being non-zero */
    EXPONENT_CAP = 1000000
};

/* The digits from `start` to `digits_end`, less any separator, times ten to the `exponent`. */
typedef struct decimal {
    const char *start, *digits_end, *end;
    uint64_t mantissa; /* valid when there are at most EXACT_DIGITS */
    size_t digits;
    int64_t exponent;
    bool negative;
} decimal;

static inline const char *scan_digits(const char *at, const char *end, uint64_t *mantissa) {
    uint64_t sum = *mantissa;
    for (; at < end && ascii_is_digit(*at); at++) {
        sum = sum * 10 + (uint64_t)(*at - '0');
    }
    *mantissa = sum;
    return at;
}

static inline const char *scan_sign(const char *at, const char *end, bool *negative) {
    /* U+2212, which .NET and Java print in the Nordic locales. */
    if (end - at >= 3 && *at == '\xE2' && at[1] == '\x88' && at[2] == '\x92') {
        *negative = true;
        return at + 3;
    }
    *negative = at < end && *at == '-';
    return at + (*negative || (at < end && *at == '+'));
}

static const char *scan_exponent(const char *letter, const char *end, int64_t *exponent) {
    bool negative;
    const char *at = scan_sign(letter + 1, end, &negative);
    if (at == end || !ascii_is_digit(*at)) {
        return letter;
    }
    int64_t value = 0;
    for (; at < end && ascii_is_digit(*at); at++) {
        value = value < EXPONENT_CAP ? value * 10 + (*at - '0') : value;
    }
    *exponent += negative ? -value : value;
    return at;
}

static inline bool scan_decimal(const char *text, const char *end, bool *comma, decimal *number) {
    const char *at = scan_sign(text, end, &number->negative);
    number->start = at;
    number->mantissa = 0;
    number->exponent = 0;
    at = scan_digits(at, end, &number->mantissa);
    number->digits = (size_t)(at - number->start);
    bool has_separator = at < end && *at == '.';
    if (!has_separator && comma && end - at > 1 && *at == ',' && ascii_is_digit(at[1])) {
        has_separator = *comma = true;
    }
    if (has_separator) {
        const char *fraction = at + 1;
        at = scan_digits(fraction, end, &number->mantissa);
        number->digits += (size_t)(at - fraction);
        number->exponent = fraction - at;
    }
    number->digits_end = at;
    if (at < end && (ascii_lower(*at) == 'e' || ascii_lower(*at) == 'd')) {
        at = scan_exponent(at, end, &number->exponent);
    }
    number->end = at;
    return number->digits > 0 && !(at < end && *at == '#' && at[-1] == '.');
}

/* One exact multiplication or division gives a correctly rounded double. */
static inline bool convert_quickly(const decimal *number, double *value) {
    static const double powers[EXACT_POWERS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (number->digits > EXACT_DIGITS || number->mantissa > UINT64_C(1) << 53 ||
        number->exponent < -EXACT_POWERS || number->exponent > EXACT_POWERS) {
        return false;
    }
    double mantissa = (double)(int64_t)number->mantissa;
    *value = number->exponent < 0 ? mantissa / powers[-number->exponent]
                                  : mantissa * powers[number->exponent];
    return true;
}

/* Respells the number as "DIGITSeEXPONENT" for from_chars. */
static double convert_exactly(const decimal *number, bool as_float) {
    char text[DECIDING_DIGITS + 32];
    size_t length = 0;
    int64_t exponent = number->exponent;
    for (const char *at = number->start; at < number->digits_end; at++) {
        if (!ascii_is_digit(*at) || (length == 0 && *at == '0')) {
            continue;
        }
        if (length < DECIDING_DIGITS) {
            text[length++] = *at;
            continue;
        }
        exponent++;
        if (*at != '0') {
            text[length - 1] = '1';
        }
    }
    if (length == 0) {
        return 0;
    }
    double beyond_range = exponent + (int64_t)length > 0 ? INFINITY : 0;
    text[length++] = 'e';
    const char *end = number_put_integer(text + length, exponent);
    if (as_float) {
        float value;
        return charconv_read_float(text, end, &value) ? value : beyond_range;
    }
    double value;
    return charconv_read_double(text, end, &value) ? value : beyond_range;
}

/* Skips what follows a name: "nan(ind)", or the padding of "1.#INF00e+000". */
static const char *skip_name_tail(const char *at, const char *end, bool padded) {
    if (padded) {
        uint64_t digits = 0;
        int64_t exponent = 0;
        at = scan_digits(at, end, &digits);
        return at < end && ascii_lower(*at) == 'e' ? scan_exponent(at, end, &exponent) : at;
    }
    const char *close = at;
    if (at < end && *at == '(') {
        for (close++; close < end && (ascii_is_letter(*close) || ascii_is_digit(*close));) {
            close++;
        }
    }
    return close > at && close < end && *close == ')' ? close + 1 : at;
}

static const char *scan_name(const char *text, const char *end, double *value) {
    /* Longer spellings first. The short ones with # are what "%.2f" and "%.3f" made of the long. */
    static const struct {
        const char *name;
        double value;
    } names[] = {{"infinity", INFINITY}, {"inf", INFINITY}, {"nanq", NAN},    {"nans", NAN},
                 {"nan", NAN},           {"qnan", NAN},     {"snan", NAN},    {"1.#inf", INFINITY},
                 {"1.#ind", NAN},        {"1.#qnan", NAN},  {"1.#snan", NAN}, {"1.#nan", NAN},
                 {"1.#qnb", NAN},        {"1.#qo", NAN},    {"1.#io", NAN},   {"1.#j", NAN}};
    bool negative;
    const char *at = scan_sign(text, end, &negative);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        size_t length = strlen(names[i].name);
        if ((size_t)(end - at) >= length && text_is_word(at, length, names[i].name)) {
            *value = negative && isinf(names[i].value) ? -names[i].value : names[i].value;
            return skip_name_tail(at + length, end, *at == '1');
        }
    }
    return NULL;
}

const char *number_scan(const char *text, const char *end, double *value, bool *comma) {
    decimal number;
    if (!scan_decimal(text, end, comma, &number)) {
        return scan_name(text, end, value);
    }
    double magnitude;
    if (!convert_quickly(&number, &magnitude)) {
        magnitude = convert_exactly(&number, false);
    }
    *value = number.negative ? -magnitude : magnitude;
    return number.end;
}

/* Only a double halfway between two floats can round the wrong way the second time. */
static inline bool is_between_floats(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (bits & 0x1FFFFFFF) == 0x10000000;
}

const char *number_scan_float(const char *text, const char *end, float *value, bool *comma) {
    decimal number;
    double magnitude = 0;
    if (!scan_decimal(text, end, comma, &number)) {
        const char *after = scan_name(text, end, &magnitude);
        *value = (float)magnitude;
        return after;
    }
    if (!convert_quickly(&number, &magnitude) || is_between_floats(magnitude)) {
        magnitude = convert_exactly(&number, true);
    }
    *value = (float)(number.negative ? -magnitude : magnitude);
    return number.end;
}

bool ms_number_parse(const char *text, double *value) {
    if (!text) {
        return false;
    }
    const char *end = text + strlen(text);
    while (text < end && ascii_is_space(*text)) {
        text++;
    }
    while (text < end && ascii_is_space(end[-1])) {
        end--;
    }
    bool comma;
    double scanned;
    if (number_scan(text, end, &scanned, &comma) != end) {
        return false;
    }
    *value = scanned;
    return true;
}
