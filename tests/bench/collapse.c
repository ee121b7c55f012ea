/* Prints the seconds to collapse a 316 by 316 and a 1000 by 1000 grid given as strips. */
#include "timing.h"

#include <malloc.h>
#include <meshscope/repack.h>

enum { RUNS = 9 };

static double time_collapse(const char *input, uint64_t points) {
    ms_error error = {.message = "the grid did not collapse to its points"};
    ms_model *strips = ms_model_load(input, NULL, &error);
    require(strips, &error);
    double start = seconds_now();
    ms_model *collapsed =
        ms_model_repack(strips, &(ms_repack_desc){.vertices = MS_VERTICES_COLLAPSED}, &error);
    double seconds = seconds_now() - start;
    require(collapsed && ms_model_describe(collapsed)->totals.vertices == points, &error);
    ms_model_release(collapsed);
    ms_model_release(strips);
    return seconds;
}

int main(void) {
    /* Both sizes get fresh pages, as in a real run. Left alone, malloc recycles only the small. */
    mallopt(M_MMAP_THRESHOLD, 128 << 10);
    double small[RUNS];
    double large[RUNS];
    for (size_t run = 0; run < RUNS; run++) {
        small[run] = time_collapse("builtin:strips:316x316", 316 * 316);
        large[run] = time_collapse("builtin:strips:1000x1000", 1000 * 1000);
    }
    printf("{\"small\": %f, \"large\": %f}\n", median(small, RUNS), median(large, RUNS));
    return 0;
}
