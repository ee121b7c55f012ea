/* Files in a folder that goes away when the test program ends. Any failure aborts. */
#ifndef MESHSCOPE_TESTS_SCRATCH_H
#define MESHSCOPE_TESTS_SCRATCH_H

#include <stddef.h>

/* The path of `name`, whose folders are made. It lasts until the program ends. */
const char *scratch_path(const char *name);
/* Each writes the file and returns its path. */
const char *scratch_bytes(const char *name, const void *bytes, size_t size);
const char *scratch_text(const char *name, const char *text);

#endif
