/* Streams JSON. jansson would hold the whole document, and cannot print the shortest floats. */
#ifndef MESHSCOPE_REPORT_JSON_H
#define MESHSCOPE_REPORT_JSON_H

#include "report/writer.h"

enum { JSON_DEPTH = 12 };

typedef enum json_shape { JSON_LINES, JSON_ONE_LINE } json_shape;

/* Start from zero, with `out` set. In every call, `key` is null within an array. */
typedef struct json_writer {
    writer *out;
    size_t depth;
    struct json_level {
        char closer;
        json_shape shape;
        bool filled;
    } levels[JSON_DEPTH];
} json_writer;

/* Starts an item, whose value the caller puts. */
void emit_key(json_writer *json, const char *key);
void emit_object(json_writer *json, const char *key, json_shape shape);
void emit_array(json_writer *json, const char *key, json_shape shape);
/* Closes the latest object or array. */
void emit_end(json_writer *json);

void emit_null(json_writer *json, const char *key);
/* A null `text` is JSON's null. */
void emit_text(json_writer *json, const char *key, const char *text);
/* Nothing at all for a null or empty `text`. */
void emit_text_if_any(json_writer *json, const char *key, const char *text);
void emit_bool(json_writer *json, const char *key, bool value);
void emit_count(json_writer *json, const char *key, uint64_t count);
/* Null when it is negative. */
void emit_index(json_writer *json, const char *key, int64_t index);
void emit_number(json_writer *json, const char *key, double value);
void emit_numbers(json_writer *json, const char *key, const double *values, size_t count);

#endif
