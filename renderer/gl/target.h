/* Off-screen framebuffers. */
#ifndef MESHSCOPE_GL_TARGET_H
#define MESHSCOPE_GL_TARGET_H

#include "gl/renderer.h"

typedef struct target_desc {
    int width, height;
    GLenum format; /* of the colour: GL_RGBA8, GL_RGBA32F, ... */
    int samples;   /* 0 or 1: one */
    bool no_depth;
} target_desc;

typedef struct target {
    target_desc desc;
    GLuint framebuffer, color, depth;
} target;

/* Binds a target like `desc`, keeping `self` if it is one already. Start from zero. */
bool target_prepare(target *self, const target_desc *desc, ms_error *error);
/* Back to zero. */
void target_release(target *self);

#endif
