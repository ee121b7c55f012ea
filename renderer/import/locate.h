/* Finding the files that a model refers to. */
#ifndef MESHSCOPE_IMPORT_LOCATE_H
#define MESHSCOPE_IMPORT_LOCATE_H

#include "import/import.h"

/* Returns the length. `out` may be `text`. A percent sign without two digits stands for itself. */
size_t percent_decode(const char *text, char *out);

/* Looks for `reference` as people really write it: with backslashes or percent escapes, in another
 * letter case, or under another machine's folders. Sets `found` to a regular file's path, owned by
 * the model and recorded among its files, or to null. False only when memory runs out. */
bool locate_file(import_job *job, const char *referrer, const char *reference, const char **found);
/* Fills in a texture's `reference` and `image`, sharing one image a file. A missing file is a
 * "missing-file" warning at `place` in `referrer`. */
bool locate_texture(import_job *job, const char *referrer, ms_place place, const char *reference,
                    ms_texture *texture);

#endif
