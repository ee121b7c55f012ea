/* What is drawn over, under or in place of the shaded model. */
#ifndef MESHSCOPE_GL_OVERLAYS_H
#define MESHSCOPE_GL_OVERLAYS_H

#include "gl/painter.h"

/* One frame on its way into a target, whose framebuffer and viewport are set. */
typedef struct canvas {
    ms_renderer *renderer;
    const frame *frame;
    const ms_view *view;
    const target *target;
    bool stand_in; /* simplified meshes are drawn where they are ready */
    ms_frame_info *info;
} canvas;

/* The model with its overlays. */
bool canvas_draw(canvas *self, ms_error *error);

#endif
