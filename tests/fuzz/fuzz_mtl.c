#include "support/exercise.h"
#include "support/scratch.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *model;
    if (!model) {
        model = scratch_text("model.obj", "mtllib input.mtl\nv 0 0 0\nusemtl a\np 1\n");
        scratch_text("maps/wall.png", "");
    }
    scratch_bytes("input.mtl", data, size);
    exercise_model_file(model, (ms_load_desc){0});
    return 0;
}
