/* C++'s exact, locale-free conversions, for number.c alone. */
#ifndef MESHSCOPE_BASE_CHARCONV_H
#define MESHSCOPE_BASE_CHARCONV_H

#include <meshscope/base.h>

MS_BEGIN_C

/* False when the value is out of the type's range. */
bool charconv_read_double(const char *text, const char *end, double *value);
bool charconv_read_float(const char *text, const char *end, float *value);
/* `text` needs MS_NUMBER_SIZE bytes; each returns the end. */
char *charconv_put_double(char *text, double value, bool fixed);
char *charconv_put_float(char *text, float value, bool fixed);
char *charconv_put_digits(char *text, double value, int significant_digits);

MS_END_C

#endif
