#include "report/cell.h"

#include "base/text.h"

const char *ms_table_format_value(const ms_table *table, size_t row, size_t column,
                                  size_t component, ms_number_style style,
                                  char text[MS_NUMBER_SIZE]) {
    bool inside = component < ms_table_cell_length(table, row, column);
    text[inside ? format_value(&table->columns[column], row, component, style, text) : 0] = '\0';
    return text;
}

const char *ms_table_format_cell(const ms_table *table, size_t row, size_t column,
                                 ms_number_style style, char *text, size_t size) {
    static const char more[] = " ...";
    if (size == 0) {
        return "";
    }
    text[0] = '\0';
    size_t count = ms_table_cell_length(table, row, column);
    size_t used = 0;
    size_t cut = 0; /* after the last value that leaves room for `more` */
    for (size_t i = 0; i < count; i++) {
        char value[MS_NUMBER_SIZE];
        ms_table_format_value(table, row, column, i, style, value);
        used += (size_t)snprintf(text + used, size - used, i > 0 ? " %s" : "%s", value);
        if (used >= size) {
            snprintf(text + cut, size - cut, "%s", cut > 0 ? more : more + 1);
            break;
        }
        cut = used + sizeof more <= size ? used : cut;
    }
    return text;
}

const char *ms_column_component_name(const ms_column_info *column, size_t component, char *text,
                                     size_t size) {
    if (column->components <= 1) {
        snprintf(text, size, "%s", column->name);
    } else if (column->components <= 4 && component < 4) {
        const char *letters = text_starts_with(column->name, "COLOR_") ? "rgba" : "xyzw";
        snprintf(text, size, "%s.%c", column->name, letters[component]);
    } else {
        snprintf(text, size, "%s[%zu]", column->name, component);
    }
    return text;
}

const char *ms_column_type_text(const ms_column_info *column, char text[MS_NUMBER_SIZE]) {
    const char *type = ms_type_name(column->type);
    const char *normalized = column->normalized ? "n" : "";
    if (column->components > 1) {
        snprintf(text, MS_NUMBER_SIZE, "%sx%d%s", type, column->components, normalized);
    } else {
        snprintf(text, MS_NUMBER_SIZE, "%s%s%s", type, normalized,
                 column->components == 0 ? " list" : "");
    }
    return text;
}

const char *ms_row_flags_text(unsigned flags, char text[MS_NUMBER_SIZE]) {
    static const char *const words[] = {"non-finite", "out-of-range", "clipped", "edited"};
    size_t used = 0;
    text[0] = '\0';
    for (size_t bit = 0; bit < COUNT_OF(words); bit++) {
        if (flags & 1u << bit) {
            used += (size_t)snprintf(text + used, MS_NUMBER_SIZE - used, used ? ", %s" : "%s",
                                     words[bit]);
        }
    }
    return text;
}

const char *ms_name_nearest(const char *name, const char *const *names, size_t count) {
    size_t length = strlen(name);
    size_t best = length / 4 + 2; /* too far to be a slip */
    const char *nearest = NULL;
    for (size_t i = 0; i < count; i++) {
        bool abbreviates = length >= 3 && text_starts_with(names[i], name);
        size_t distance = abbreviates ? 1 : text_distance(name, names[i]);
        if (distance < best) {
            best = distance;
            nearest = names[i];
        }
    }
    return nearest;
}
