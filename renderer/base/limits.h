/* The limits on input, in one place. docs/limits.md states them for users. */
#ifndef MESHSCOPE_BASE_LIMITS_H
#define MESHSCOPE_BASE_LIMITS_H

#include <stdint.h>

#define LIMIT_FILE_BYTES (UINT64_C(16) << 30)
#define LIMIT_TEXT_FILE_BYTES (UINT64_C(64) << 20) /* scene, shader and material files */
#define LIMIT_IMAGE_FILE_BYTES (UINT64_C(1) << 30)
#define LIMIT_VERTICES UINT32_C(500000000) /* in one mesh */
#define LIMIT_INDICES UINT32_C(2000000000) /* in one mesh */

enum {
    LIMIT_MESHES = 1000000,
    LIMIT_NODES = 4000000, /* and instances */
    LIMIT_NODE_DEPTH = 4096,
    LIMIT_ATTRIBUTES = 1024, /* of one mesh */
    LIMIT_TEXTURE_SIDE = 16384,
    LIMIT_PICTURE_SIDE = 16384,
    LIMIT_INCLUDE_DEPTH = 32,
    LIMIT_OBJECTS = 10000
};

#endif
