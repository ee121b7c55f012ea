/* Reading big text in one pass on several cores. The file is cut into blocks of whole lines; each
 * is parsed on its own, and the results are committed one at a time, in file order. The cuts do
 * not depend on the number of cores, so neither does the result. */
#ifndef MESHSCOPE_IMPORT_BLOCKS_H
#define MESHSCOPE_IMPORT_BLOCKS_H

#include "import/scan.h"
#include "import/source.h"

enum { BLOCK_BYTES = 256 << 10 };

/* Each thread has one `parsed`, which starts zeroed and is used again for block after block. */
typedef struct block_format {
    size_t parsed_size;
    /* Counts `block->line` up from 0, and reports failure in `block->error`. */
    bool (*parse)(void *parsed, text_block *block);
    /* The block's text is still there. Reports failure in the job's error. */
    bool (*commit)(void *context, void *parsed, uint64_t first_line);
    void (*release)(void *parsed);
} block_format;

/* Reads from `offset`, where line `first_line` starts, to the end. Warns of decimal commas. */
bool blocks_read(const source *from, uint64_t offset, uint64_t first_line,
                 const block_format *format, void *context);

#endif
