/* The peer for CSV: the same load as `dump`, then a printf("%.9g") loop over interleaved floats. */
#include "timing.h"

#include <meshscope/model.h>
#include <string.h>

int main(int count, char **arguments) {
    ms_error error;
    ms_model *model = ms_model_load(count == 2 ? arguments[1] : "", NULL, &error);
    require(model, &error);
    const ms_attribute_info *position = ms_model_attribute(model, 0, 0);
    const char *bytes =
        (const char *)ms_model_buffer(model, position->buffer, NULL) + position->offset;
    for (size_t row = 0; row < ms_model_mesh(model, 0)->vertices; row++) {
        float v[6];
        memcpy(v, bytes + row * position->stride, sizeof v);
        printf("%.9g,%.9g,%.9g,%.9g,%.9g,%.9g\n", v[0], v[1], v[2], v[3], v[4], v[5]);
    }
    return 0;
}
