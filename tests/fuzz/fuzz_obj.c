#include "support/exercise.h"
#include "support/scratch.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    exercise_model_file(scratch_bytes("input.obj", data, size), (ms_load_desc){0});
    return 0;
}
