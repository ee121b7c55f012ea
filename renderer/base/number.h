/* Exact numbers as text, whatever the locale. */
#ifndef MESHSCOPE_BASE_NUMBER_H
#define MESHSCOPE_BASE_NUMBER_H

#include <meshscope/base.h>

MS_BEGIN_C

/* Reads the number at the start of [text, end), correctly rounded, and returns where it ends, or
 * null. Takes a sign, ".5", "5.", exponents with e or d, and the usual spellings of NaN and
 * infinity ("nan(ind)", "1.#QNAN", "1.#INF"). Out of range gives infinity or zero. With `comma`
 * not null a decimal comma counts too, and sets it. */
const char *number_scan(const char *text, const char *end, double *value, bool *comma);
/* The same, rounded once to a float. */
const char *number_scan_float(const char *text, const char *end, float *value, bool *comma);

/* The fewest digits that read back exactly; "nan", "inf" or "-inf" otherwise. `text` needs
 * MS_NUMBER_SIZE bytes. Each returns the end; the caller terminates it. */
char *number_put_float(char *text, float value);
char *number_put_double(char *text, double value);
char *number_put_integer(char *text, int64_t value);

/* For messages: number_text(x).text lasts to the end of the statement. */
typedef struct number_string {
    char text[MS_NUMBER_SIZE];
} number_string;
number_string number_text(double value);

float half_to_float(uint16_t bits);
uint16_t half_from_double(double value);

MS_END_C

#endif
