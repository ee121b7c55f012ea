/* A GL context that needs no display. */
#ifndef MESHSCOPE_APP_HEADLESS_H
#define MESHSCOPE_APP_HEADLESS_H

#include <meshscope/base.h>

MS_BEGIN_C

typedef struct headless {
    void *display, *context;
} headless;

/* Makes a context current on this thread: a compatibility one, so that legacy shaders compile,
 * unless `core_only` is set or the driver has none; then 3.3 core. */
bool headless_open(headless *self, bool core_only, ms_error *error);
/* Accepts a zeroed one. */
void headless_close(headless *self);

MS_END_C

#endif
