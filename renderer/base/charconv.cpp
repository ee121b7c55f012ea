#include "base/charconv.h"

#include <charconv>

namespace {

template <typename Number> char *put(char *text, Number value, bool fixed) {
    char *end = text + MS_NUMBER_SIZE - 1;
    return fixed ? std::to_chars(text, end, value, std::chars_format::fixed).ptr
                 : std::to_chars(text, end, value).ptr;
}

} // namespace

bool charconv_read_double(const char *text, const char *end, double *value) {
    return std::from_chars(text, end, *value).ec == std::errc();
}

bool charconv_read_float(const char *text, const char *end, float *value) {
    return std::from_chars(text, end, *value).ec == std::errc();
}

char *charconv_put_double(char *text, double value, bool fixed) {
    return put(text, value, fixed);
}

char *charconv_put_float(char *text, float value, bool fixed) {
    return put(text, value, fixed);
}

char *charconv_put_digits(char *text, double value, int significant_digits) {
    return std::to_chars(text, text + MS_NUMBER_SIZE - 1, value, std::chars_format::general,
                         significant_digits)
        .ptr;
}
