/* What every C test needs: cmocka, scratch files and seeded random numbers. */
#ifndef MESHSCOPE_TESTS_SUPPORT_H
#define MESHSCOPE_TESTS_SUPPORT_H

#include "support/scratch.h"

#include <math.h>
#include <meshscope/base.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* cmocka has a fail() of its own, so the core's is set aside: tests use fail_msg. */
#include "base/error.h"
#undef fail
#include <cmocka.h>

/* Fails with the error's text when `condition` is false or null. */
#define assert_ok(condition, error)                                                                \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            char described_[MS_MESSAGE_SIZE];                                                      \
            fail_msg("%s", ms_error_describe(error, described_, sizeof described_));               \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

#define assert_near(got, want, tolerance)                                                          \
    do {                                                                                           \
        double got_ = (got);                                                                       \
        double want_ = (want);                                                                     \
        if (!(fabs(got_ - want_) <= (tolerance))) {                                                \
            fail_msg("%s is %.17g, not %.17g", #got, got_, want_);                                 \
        }                                                                                          \
    } while (0)

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        const char *text_ = (text);                                                                \
        if (!text_ || !strstr(text_, part)) {                                                      \
            fail_msg("\"%s\" lacks \"%s\"", text_ ? text_ : "", part);                             \
        }                                                                                          \
    } while (0)

/* A linear congruential generator: the same seed gives the same test everywhere. */
static inline uint32_t random_next(uint64_t *state) {
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(*state >> 32);
}
static inline uint32_t random_below(uint64_t *state, uint32_t limit) {
    return (uint32_t)((uint64_t)random_next(state) * limit >> 32);
}
static inline double random_between(uint64_t *state, double low, double high) {
    return low + (high - low) * (random_next(state) / 4294967296.0);
}

#endif
