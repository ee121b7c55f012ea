/* One value of a column as text. */
#ifndef MESHSCOPE_REPORT_CELL_H
#define MESHSCOPE_REPORT_CELL_H

#include "mesh/table.h"
#include "report/writer.h"

#include <meshscope/report.h>

enum { COMPONENT_NAME_SIZE = 512 };

/* The type that a column's values are printed as. */
static inline ms_type shown_type(const column *self, ms_number_style style) {
    bool decodes = style.decoded && self->info.normalized && !type_is_float(self->info.type);
    return decodes ? MS_F32 : self->info.type;
}

/* `text` needs MS_NUMBER_SIZE bytes. Returns the length; there may be no terminator. */
static inline size_t format_value(const column *self, size_t row, size_t component,
                                  ms_number_style style, char *text) {
    if (self->info.type == MS_F32 && style.precision == 0) {
        float value;
        memcpy(&value, column_cell(self, row) + component * sizeof value, sizeof value);
        return (size_t)(number_put_float(text, value) - text);
    }
    ms_type type = shown_type(self, style);
    if (!type_is_float(type)) {
        int64_t value = (int64_t)column_value(self, row, component);
        return (size_t)(number_put_integer(text, value) - text);
    }
    return ms_number_format(column_decoded(self, row, component), type, style.precision, text);
}

static inline void put_value(writer *out, const column *self, size_t row, size_t component,
                             ms_number_style style) {
    char *at = writer_room(out, MS_NUMBER_SIZE);
    if (at) {
        out->length += format_value(self, row, component, style, at);
    }
}

static inline void put_cell(writer *out, const column *self, size_t row, ms_number_style style,
                            char separator) {
    size_t length = column_length(self, row);
    for (size_t i = 0; i < length; i++) {
        if (i > 0) {
            put_char(out, separator);
        }
        put_value(out, self, row, i, style);
    }
}

/* How many headings the column has: a list has one. */
static inline size_t heading_count(const column *self) {
    return self->info.components > 0 ? (size_t)self->info.components : 1;
}

#endif
