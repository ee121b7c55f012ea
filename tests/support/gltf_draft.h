/* Writing glTF files for tests. JSON is given with single quotes. Any failure fails the test. */
#ifndef MESHSCOPE_TESTS_GLTF_DRAFT_H
#define MESHSCOPE_TESTS_GLTF_DRAFT_H

#include "base/text.h"
#include "mesh/model.h"
#include "support/support.h"

enum { GLTF_I8 = 5120, GLTF_U8, GLTF_I16, GLTF_U16, GLTF_U32 = 5125, GLTF_F32 };

typedef enum gltf_container { AS_GLB, AS_DATA_URI, AS_TWO_FILES } gltf_container;

/* Start from zero. Views and accessors are numbered as they are added. */
typedef struct gltf_draft {
    gltf_container container;
    text_buffer bytes, views, accessors;
    size_t view_count, accessor_count;
    size_t binary_offset; /* where `bytes` went in the file that holds them */
} gltf_draft;

/* `more` is further members, each after a comma. */
size_t draft_view(gltf_draft *draft, const void *bytes, size_t size, const char *more);
size_t draft_accessor(gltf_draft *draft, const char *members, ...) PRINTF_LIKE(2);
/* A view and an accessor of packed floats. */
size_t draft_floats(gltf_draft *draft, const char *type, const float *values, size_t count);
#define DRAFT_FLOATS(draft, type, ...)                                                             \
    draft_floats(draft, type, (const float[]){__VA_ARGS__},                                        \
                 COUNT_OF(((const float[]){__VA_ARGS__})))
/* Accessor 0 of most tests: (0, 0, 0), (1, 0, 0) and (0, 1, 0). */
size_t draft_triangle(gltf_draft *draft);

/* Writes the file with these further members of its root, frees the draft and returns the path. */
const char *draft_write(gltf_draft *draft, const char *members);
ms_model *draft_load(gltf_draft *draft, const char *members);

#define TRIANGLE_MESH "'meshes':[{'primitives':[{'attributes':{'POSITION':0}}]}]"

#endif
