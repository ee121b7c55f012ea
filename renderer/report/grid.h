/* Small aligned tables, for the reports that people read. */
#ifndef MESHSCOPE_REPORT_GRID_H
#define MESHSCOPE_REPORT_GRID_H

#include "report/writer.h"

typedef struct grid {
    const char *alignment; /* 'l' or 'r' for each column */
    bool has_headings;
    writer cells; /* each starts with a zero byte */
} grid;

/* `headings` are separated by '|', or null. */
grid grid_begin(const char *alignment, const char *headings);
/* Starts the next cell, row by row, and gives where to put it. */
writer *grid_cell(grid *self);
/* A cell with a name, or an empty one for null. */
void grid_name(grid *self, const char *name);
void grid_count(grid *self, uint64_t count);
/* Prints and frees it. A column with nothing under its heading is left out. */
void grid_end(grid *self, size_t indent, writer *out);

#endif
