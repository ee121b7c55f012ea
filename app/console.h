/* The standard streams: messages, progress, and where results go. Use it from one thread at a time.
 * Whatever a message holds is printed as text. */
#ifndef MESHSCOPE_APP_CONSOLE_H
#define MESHSCOPE_APP_CONSOLE_H

#include "commands.h"

#include <meshscope/report.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* Call it first. It turns a closed pipe and a file size limit into errors that can be handled. */
void console_open(void);
void console_set_quiet(bool quiet);
/* The command whose help a usage error points to. */
void console_set_command(const char *name);

/* Each prints its message and returns the status to exit with. */
exit_status usage_error(const char *format, ...) PRINTF_LIKE(1);
exit_status input_error(const char *format, ...) PRINTF_LIKE(1);
exit_status report_error(const ms_error *error);

void warn(const char *format, ...) PRINTF_LIKE(1);
/* Once for each distinct text, and only so many in all. `severity` is what to call it. */
void tell_finding(const ms_finding *finding, ms_severity severity);

typedef struct suggestion {
    char text[256];
} suggestion;

/* "; did you mean NAME?" or "". The text lasts to the end of the statement. */
suggestion suggest(const char *name, const char *const *names, size_t count);

/* Shows on a terminal only, once the program has run for a moment. */
ms_progress console_progress(void);
/* Names a step that cannot tell how far it is. */
void console_step(const char *step);
void console_clear_progress(void);

/* For what was printed on standard output without a destination. */
exit_status console_flush(void);
/* Whether `stream` is a terminal whose user has not set NO_COLOR. */
bool console_takes_color(FILE *stream);

typedef struct destination {
    FILE *stream;
    const char *name;
    ms_output *file; /* null for standard output */
} destination;

/* A null `path`, or "-", is standard output. */
exit_status destination_open(const char *path, destination *self);
/* Progress that cannot get mixed up with what is printed. */
ms_progress destination_progress(const destination *self);
/* Keeps the result if it was `printed`, and otherwise reports `error`. A reader that has closed its
 * pipe has all that it wants, so that is no failure. */
exit_status destination_close(destination *self, bool printed, ms_error *error);

#endif
