/* Time that never goes back. */
#ifndef MESHSCOPE_BASE_CLOCK_H
#define MESHSCOPE_BASE_CLOCK_H

#include <stdint.h>
#include <time.h>

static inline uint64_t clock_nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

static inline double clock_milliseconds(void) {
    return (double)clock_nanoseconds() / 1e6;
}

#endif
