/* Reading the values of options. Each call returns false when the text has the wrong form. */
#ifndef MESHSCOPE_APP_VALUES_H
#define MESHSCOPE_APP_VALUES_H

#include <meshscope/renderer.h>

enum { NAME_SIZE = 512, MAX_NUMBERS = 4096, MAX_WORDS = 16, PATH_SIZE = 4096 };

/* Copies the text before the first `separator`, or all of it, and moves `text` past that; to null
 * after the last item. */
bool take_item(const char **text, char separator, char *item, size_t size);

/* Numbers, true or false, separated by commas. Returns how many, or 0. */
size_t parse_numbers(const char *text, double *values, size_t capacity);
/* Decimal, or hexadecimal after 0x. */
bool parse_whole(const char *text, uint64_t *value);
/* Two whole numbers that fit an int. */
bool parse_pair(const char *text, char separator, int pair[2]);

typedef struct row_range {
    size_t first, end;
} row_range;

/* "A:B", "A:", ":B" or one row, "A". An open end is SIZE_MAX. */
bool parse_rows(const char *text, row_range *range);
/* "FILE:LINE:EXPR". `watch` points into `text` and `file`. */
bool parse_watch(const char *text, char file[PATH_SIZE], ms_watch *watch);
/* "NAME=VALUE", or "NAME", which leaves `value` null. */
bool parse_named(const char *text, char name[NAME_SIZE], const char **value);

/* The words of a choice such as "on|off". */
typedef struct word_list {
    const char *words[MAX_WORDS];
    size_t count;
    char text[NAME_SIZE];
} word_list;

void split_words(const char *form, word_list *list);
/* Its place among the words of `form`, or -1. */
int find_word(const char *form, const char *word);

#endif
