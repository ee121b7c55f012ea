/* An input is three bytes that choose the offset, topology and index type, then a layout on one
 * line, then bytes. The whole input serves as both the vertex file and the index file. */
#include "support/exercise.h"
#include "support/scratch.h"

#include <stdlib.h>
#include <string.h>

enum { CHOICES = 3 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *layout = size > CHOICES ? strndup((const char *)data + CHOICES, size - CHOICES) : NULL;
    if (!layout) {
        return 0;
    }
    layout[strcspn(layout, "\n")] = '\0';
    const char *path = scratch_bytes("input.bin", data, size);
    ms_raw_desc raw = {.layout = layout,
                       .offset = data[0],
                       .topology = (ms_topology)(data[1] % (MS_QUAD_STRIP + 1)),
                       .index_file = data[2] % 2 ? path : NULL,
                       .index_type = (ms_type)(data[2] / 2 % (MS_F64 + 1))};
    exercise_model_file(path, (ms_load_desc){.raw = raw});
    free(layout);
    return 0;
}
