/* Runs a fuzz target on saved inputs, so that any compiler can check them. */
#include "base/file.h"
#include "base/limits.h"

#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int main(int count, char **arguments) {
    for (int i = 1; i < count; i++) {
        file_bytes bytes;
        fprintf(stderr, "%s\n", arguments[i]);
        if (!file_read(arguments[i], LIMIT_FILE_BYTES, NULL, &bytes, NULL)) {
            return EXIT_FAILURE;
        }
        LLVMFuzzerTestOneInput((const uint8_t *)bytes.data, bytes.size);
        free(bytes.data);
    }
    return count > 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
