#include "report/json.h"

#include <math.h>

static void break_line(json_writer *json) {
    put_char(json->out, '\n');
    put_padding(json->out, 0, 2 * json->depth);
}

void emit_key(json_writer *json, const char *key) {
    if (json->depth > 0) {
        struct json_level *level = &json->levels[json->depth - 1];
        if (level->filled) {
            put(json->out, level->shape == JSON_LINES ? "," : ", ");
        }
        if (level->shape == JSON_LINES) {
            break_line(json);
        }
        level->filled = true;
    }
    if (key) {
        put_json_text(json->out, key);
        put(json->out, ": ");
    }
}

static void open_level(json_writer *json, const char *key, const char *brackets, json_shape shape) {
    emit_key(json, key);
    put_char(json->out, brackets[0]);
    json->levels[json->depth++] = (struct json_level){.closer = brackets[1], .shape = shape};
}

void emit_object(json_writer *json, const char *key, json_shape shape) {
    open_level(json, key, "{}", shape);
}

void emit_array(json_writer *json, const char *key, json_shape shape) {
    open_level(json, key, "[]", shape);
}

void emit_end(json_writer *json) {
    const struct json_level *level = &json->levels[--json->depth];
    if (level->filled && level->shape == JSON_LINES) {
        break_line(json);
    }
    put_char(json->out, level->closer);
    put(json->out, json->depth == 0 ? "\n" : "");
}

void emit_null(json_writer *json, const char *key) {
    emit_key(json, key);
    put(json->out, "null");
}

void emit_text(json_writer *json, const char *key, const char *text) {
    if (!text) {
        emit_null(json, key);
        return;
    }
    emit_key(json, key);
    put_json_text(json->out, text);
}

void emit_text_if_any(json_writer *json, const char *key, const char *text) {
    if (text && *text) {
        emit_text(json, key, text);
    }
}

void emit_bool(json_writer *json, const char *key, bool value) {
    emit_key(json, key);
    put(json->out, value ? "true" : "false");
}

void emit_count(json_writer *json, const char *key, uint64_t count) {
    emit_key(json, key);
    put_integer(json->out, (int64_t)count);
}

void emit_index(json_writer *json, const char *key, int64_t index) {
    if (index < 0) {
        emit_null(json, key);
    } else {
        emit_count(json, key, (uint64_t)index);
    }
}

void emit_number(json_writer *json, const char *key, double value) {
    const char *quote = isfinite(value) ? "" : "\"";
    emit_key(json, key);
    put(json->out, quote);
    put_measure(json->out, value);
    put(json->out, quote);
}

void emit_numbers(json_writer *json, const char *key, const double *values, size_t count) {
    emit_array(json, key, JSON_ONE_LINE);
    for (size_t i = 0; i < count; i++) {
        emit_number(json, NULL, values[i]);
    }
    emit_end(json);
}
