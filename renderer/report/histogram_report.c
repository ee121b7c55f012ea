#include "report/grid.h"
#include "report/json.h"

#include <meshscope/report.h>

enum { LONGEST_BAR = 40, DIGITS = 6 };

static void emit_histogram(writer *out, const ms_histogram *histogram, const char *term) {
    json_writer json = {.out = out};
    emit_object(&json, NULL, JSON_LINES);
    emit_text(&json, "term", term);
    emit_count(&json, "finite", histogram->range.finite);
    emit_count(&json, "non_finite", histogram->range.non_finite);
    if (histogram->range.finite > 0) {
        emit_number(&json, "min", histogram->range.min);
        emit_number(&json, "max", histogram->range.max);
        emit_number(&json, "mean", histogram->mean);
    }
    emit_numbers(&json, "edges", histogram->edges, histogram->bins > 0 ? histogram->bins + 1 : 0);
    emit_array(&json, "counts", JSON_ONE_LINE);
    for (size_t i = 0; i < histogram->bins; i++) {
        emit_count(&json, NULL, histogram->counts[i]);
    }
    emit_end(&json);
    emit_end(&json);
}

static void put_bars(writer *out, const ms_histogram *histogram) {
    uint64_t most = 1;
    for (size_t i = 0; i < histogram->bins; i++) {
        most = size_max(most, histogram->counts[i]);
    }
    grid rows = grid_begin("rrl", "from|count|");
    for (size_t i = 0; i < histogram->bins; i++) {
        put_number(grid_cell(&rows), histogram->edges[i], histogram->type,
                   histogram->type == MS_F64 ? 2 * DIGITS : DIGITS);
        grid_count(&rows, histogram->counts[i]);
        writer *bar = grid_cell(&rows);
        for (uint64_t k = 0; k * most < histogram->counts[i] * LONGEST_BAR; k++) {
            put_char(bar, '#');
        }
    }
    grid_end(&rows, 2, out);
}

static void put_histogram(writer *out, const ms_histogram *histogram, const char *term) {
    put_name(out, term);
    put(out, ": ");
    put_count(out, histogram->range.finite, "finite value", "finite values");
    if (histogram->range.finite > 0) {
        put(out, " from ");
        put_measure(out, histogram->range.min);
        put(out, " to ");
        put_measure(out, histogram->range.max);
        put(out, ", mean ");
        put_number(out, histogram->mean, MS_F64, DIGITS);
    }
    if (histogram->range.non_finite > 0) {
        put(out, "; ");
        put_count(out, histogram->range.non_finite, "non-finite", "non-finite");
    }
    put_char(out, '\n');
    put_bars(out, histogram);
}

bool ms_histogram_print(const ms_histogram *histogram, const char *term, bool json, FILE *file,
                        ms_error *error) {
    writer out = {.file = file};
    (json ? emit_histogram : put_histogram)(&out, histogram, term);
    return writer_finish(&out, error);
}
