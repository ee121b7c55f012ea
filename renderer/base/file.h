/* Reading files and taking paths apart. */
#ifndef MESHSCOPE_BASE_FILE_H
#define MESHSCOPE_BASE_FILE_H

#include "base/memory.h"

/* Zero bytes after the end of what was read, so that parsers may look ahead. */
enum { FILE_PADDING = 64 };

typedef struct file_bytes {
    char *data; /* malloc'ed, with FILE_PADDING */
    size_t size;
} file_bytes;

/* Opens a regular file for reading, or returns -1. It never opens a device or a pipe. */
int file_open(const char *path, uint64_t *size, ms_error *error);
/* Fails if the file has become shorter. Safe from several threads. */
bool file_read_at(int descriptor, void *into, size_t size, uint64_t offset);
/* Reads rather than maps: a mapping raises SIGBUS when an exporter truncates the file. */
bool file_read(const char *path, uint64_t limit, const ms_progress *progress, file_bytes *bytes,
               ms_error *error);
/* Whether `path` is a regular file. */
bool file_exists(const char *path);

/* What follows the last slash. */
const char *path_name(const char *path);
/* What follows the name's last dot, or "". */
const char *path_extension(const char *path);
/* The results below are malloc'ed, and null when memory runs out. */
/* `relative` as seen from the folder of `file`; an absolute one stays as it is. */
char *path_beside(const char *file, const char *relative);
/* From the working directory, without "." and ".." steps. The file need not exist. */
char *path_absolute(const char *path);
/* The way from the folder of `file` to `path`; both are absolute. */
char *path_relative(const char *file, const char *path);

#endif
