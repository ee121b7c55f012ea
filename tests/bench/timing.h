/* Clocks and medians for the benchmark programs. */
#ifndef MESHSCOPE_BENCH_TIMING_H
#define MESHSCOPE_BENCH_TIMING_H

#include <meshscope/base.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static inline double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static inline int compare_seconds(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static inline double median(double *seconds, size_t count) {
    qsort(seconds, count, sizeof *seconds, compare_seconds);
    return seconds[count / 2];
}

static inline void require(bool ok, const ms_error *error) {
    if (!ok) {
        char text[MS_MESSAGE_SIZE];
        fprintf(stderr, "%s\n", ms_error_describe(error, text, sizeof text));
        exit(EXIT_FAILURE);
    }
}

#endif
