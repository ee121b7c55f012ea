/* Filling in errors. Each call returns false, so that a failure is one line. */
#ifndef MESHSCOPE_BASE_ERROR_H
#define MESHSCOPE_BASE_ERROR_H

#include <meshscope/base.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

static inline ms_place place_none(void) {
    return (ms_place){MS_PLACE_NONE, 0};
}
static inline ms_place place_line(uint64_t line) {
    return (ms_place){MS_PLACE_LINE, line};
}
static inline ms_place place_offset(uint64_t offset) {
    return (ms_place){MS_PLACE_OFFSET, offset};
}

/* Formats take no %f or %g, which follow the locale: use number_text. */
void error_set(ms_error *error, ms_status code, const char *file, ms_place place,
               const char *format, ...) PRINTF_LIKE(5);

/* A function, so that an unused result is no warning; inline, so that analysers see the false. */
static inline bool failed(void) {
    return false;
}

#define fail_at(error, code, file, place, ...)                                                     \
    (error_set(error, code, file, place, __VA_ARGS__), failed())
#define fail(error, code, ...) fail_at(error, code, NULL, place_none(), __VA_ARGS__)
#define fail_memory(error) fail(error, MS_ERROR_MEMORY, "out of memory")

/* "`doing`: what errno says". */
void error_set_errno(ms_error *error, const char *file, const char *doing);
#define fail_errno(error, file, doing) (error_set_errno(error, file, doing), failed())

/* Names `file` in an error that names none. */
void error_default_file(ms_error *error, const char *file);

/* False, with MS_ERROR_CANCELLED, when the host asks to stop. `progress` may be null. */
bool progress_report(const ms_progress *progress, const char *step, double fraction,
                     ms_error *error);

#endif
