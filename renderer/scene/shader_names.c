/* Here rather than with the shaders, because a scene file must tell these names from paths. */
#include "base/memory.h"

#include <meshscope/shader.h>

const char *ms_shader_builtin(size_t index) {
    static const char *const names[] = {"pbr",     "blinn",  "phong", "gouraud",     "toon",
                                        "normals", "albedo", "fill",  "vertex-color"};
    return index < COUNT_OF(names) ? names[index] : NULL;
}
