#include "report/grid.h"

#include <stdlib.h>

/* A longer cell pushes its own row along, rather than spreading all the others. */
enum { MAX_COLUMNS = 12, WIDEST_ALIGNED = 48, GAP = 2 };

grid grid_begin(const char *alignment, const char *headings) {
    grid self = {.alignment = alignment, .has_headings = headings != NULL};
    while (headings) {
        size_t length = strcspn(headings, "|");
        put_bytes(grid_cell(&self), headings, length);
        headings = headings[length] ? headings + length + 1 : NULL;
    }
    return self;
}

writer *grid_cell(grid *self) {
    put_char(&self->cells, '\0');
    return &self->cells;
}

void grid_name(grid *self, const char *name) {
    put_name(grid_cell(self), name ? name : "");
}

void grid_count(grid *self, uint64_t count) {
    char text[MS_NUMBER_SIZE];
    put(grid_cell(self), ms_count_format(count, text));
}

/* A column that is left out gets width 0. */
static void measure(const grid *self, size_t columns, size_t *widths) {
    bool filled[MAX_COLUMNS] = {false};
    const char *end = self->cells.data + self->cells.length;
    size_t number = 0;
    for (const char *cell = self->cells.data + 1; cell < end; cell += strlen(cell) + 1, number++) {
        size_t at = number % columns;
        widths[at] = size_max(widths[at], size_min(name_width(cell), WIDEST_ALIGNED));
        filled[at] |= *cell && (number >= columns || !self->has_headings);
    }
    for (size_t at = 0; at < columns; at++) {
        widths[at] = filled[at] ? widths[at] : 0;
    }
}

static void print(const grid *self, size_t indent, writer *out) {
    size_t columns = strlen(self->alignment);
    size_t widths[MAX_COLUMNS] = {0};
    measure(self, columns, widths);
    const char *end = self->cells.data + self->cells.length;
    for (const char *cell = self->cells.data + 1; cell < end;) {
        size_t owed = indent; /* spaces wait for text, so that no line ends in them */
        bool printed = false;
        for (size_t at = 0; at < columns && cell < end; at++, cell += strlen(cell) + 1) {
            if (widths[at] == 0) {
                continue;
            }
            size_t spare = widths[at] - size_min(name_width(cell), widths[at]);
            size_t before = self->alignment[at] == 'r' ? spare : 0;
            owed += before;
            if (*cell) {
                put_padding(out, 0, owed);
                put(out, cell);
                owed = 0;
                printed = true;
            }
            owed += spare - before + GAP;
        }
        put(out, printed ? "\n" : "");
    }
}

void grid_end(grid *self, size_t indent, writer *out) {
    grid_cell(self);
    if (self->cells.failure) {
        writer_take(out, &self->cells);
    } else {
        print(self, indent, out);
    }
    free(self->cells.data);
}
