/* Writing a file as a stream, so that it appears whole or not at all. */
#ifndef MESHSCOPE_OUTPUT_H
#define MESHSCOPE_OUTPUT_H

#include <meshscope/base.h>
#include <stdio.h>

MS_BEGIN_C

/* A file being written. A regular file is replaced whole, or not at all, when it is committed; a
 * device or a pipe is written to directly. */
typedef struct ms_output ms_output;

/* The caller must commit or discard the result. Any thread. */
ms_output *ms_output_open(const char *path, ms_error *error);
/* Borrowed. One thread. */
FILE *ms_output_stream(ms_output *output);
/* Puts the file in place and destroys `output`, even on failure. One thread. */
bool ms_output_commit(ms_output *output, ms_error *error);
/* Leaves the old file as it was and destroys `output`. One thread. */
void ms_output_discard(ms_output *output);

MS_END_C

#endif
