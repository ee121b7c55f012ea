/* Ranges and histograms. */
#include "mesh/query.h"

static void range_add(ms_range *range, double value) {
    if (!isfinite(value)) {
        range->non_finite++;
    } else if (range->finite++ == 0) {
        range->min = range->max = value;
    } else if (value < range->min) {
        range->min = value;
    } else if (value > range->max) {
        range->max = value;
    }
}

void ms_table_column_ranges(const ms_table *table, size_t column_index, bool decoded,
                            ms_range *ranges, size_t count) {
    for (size_t i = 0; i < count; i++) {
        ranges[i] = (ms_range){0};
    }
    if (column_index >= table->info.columns || table->rows_skipped) {
        return;
    }
    const column source = table->columns[column_index];
    for (size_t row = 0, rows = table->info.rows; row < rows; row++) {
        size_t length = size_min(column_length(&source, row), count);
        for (size_t i = 0; i < length; i++) {
            range_add(&ranges[i],
                      decoded ? column_decoded(&source, row, i) : column_value(&source, row, i));
        }
    }
}

static void choose_bins(ms_histogram *self) {
    double low = self->range.min;
    double high = self->range.max;
    if (!type_is_float(self->type)) {
        double width = ceil((high - low + 1) / MS_HISTOGRAM_BINS);
        self->bins = (size_t)ceil((high - low + 1) / width);
        for (size_t i = 0; i < self->bins; i++) {
            self->edges[i] = low + width * (double)i;
        }
    } else {
        self->edges[0] = low;
        self->bins = 1;
        /* Edges are values of the type, so that they print briefly and exactly. A narrow range
         * holds fewer such values than there could be bins. */
        for (size_t i = 1; i < MS_HISTOGRAM_BINS; i++) {
            double share = (double)i / MS_HISTOGRAM_BINS;
            uint8_t bytes[sizeof(double)];
            scalar_write(bytes, self->type, low * (1 - share) + high * share);
            double edge = scalar_read(bytes, self->type);
            if (edge > self->edges[self->bins - 1] && edge < high) {
                self->edges[self->bins++] = edge;
            }
        }
    }
    self->edges[self->bins] = high;
}

static void count_value(ms_histogram *self, double value) {
    if (!isfinite(value)) {
        return;
    }
    size_t bin = 0;
    for (size_t step = MS_HISTOGRAM_BINS / 2; step > 0; step /= 2) {
        bin += bin + step < self->bins && self->edges[bin + step] <= value ? step : 0;
    }
    self->counts[bin]++;
    self->mean += value / (double)self->range.finite;
}

static void measure_value(ms_histogram *self, double value) {
    range_add(&self->range, value);
}

static bool visit_values(const condition *filter, const term *values, const ms_progress *progress,
                         void (*visit)(ms_histogram *, double), ms_histogram *histogram,
                         ms_error *error) {
    size_t rows = filter->table->rows_skipped ? 0 : filter->table->info.rows;
    bool may_be_absent = values->kind == TERM_COMPONENT && values->source->info.components == 0;
    for (size_t row = 0; row < rows; row++) {
        if (!query_progress(progress, "counting", row, rows, error)) {
            return false;
        }
        if (!condition_holds(filter, row) ||
            (may_be_absent && values->component >= column_length(values->source, row))) {
            continue;
        }
        for (size_t i = 0, count = term_values_in_row(values, row); i < count; i++) {
            visit(histogram, term_value(values, row, i));
        }
    }
    return true;
}

bool ms_table_histogram(const ms_table *table, const char *text, const ms_query_desc *desc,
                        ms_histogram *histogram, ms_error *error) {
    static const ms_query_desc defaults = {0};
    desc = desc ? desc : &defaults;
    *histogram = (ms_histogram){0};
    condition filter;
    term values;
    if (!condition_parse(table, desc->filter, desc->decoded, &filter, error) ||
        !term_parse(table, text, desc->decoded, &values, error)) {
        return false;
    }
    histogram->type = term_type(&values);
    if (!visit_values(&filter, &values, &desc->progress, measure_value, histogram, error)) {
        return false;
    }
    if (histogram->range.finite == 0) {
        return true;
    }
    choose_bins(histogram);
    return visit_values(&filter, &values, &desc->progress, count_value, histogram, error);
}
