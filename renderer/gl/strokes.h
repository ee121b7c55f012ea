/* Smooth lines, dots and flat triangles of any size, gathered and drawn in batches. Sizes are in
 * logical pixels, and screen positions count from the frame's top left. */
#ifndef MESHSCOPE_GL_STROKES_H
#define MESHSCOPE_GL_STROKES_H

#include "gl/canvas.h"

typedef struct ink {
    uint8_t red, green, blue, alpha;
} ink;

static inline ink ink_faded(ink color, double share) {
    color.alpha = (uint8_t)(color.alpha * fmin(fmax(share, 0), 1));
    return color;
}

/* X, Y and Z, wherever they are drawn. */
extern const ink axis_inks[3];
extern const ink selected_ink;

typedef struct clip_point {
    double x, y, z, w;
} clip_point;

typedef struct screen_point {
    double x, y;
} screen_point;

typedef struct strokes {
    canvas *sheet;
    double width, height; /* of the frame */
    dmat4 world_to_clip;  /* from render space */
    bool on_top;
    double lift; /* pixels' worth of depth towards the eye */

    struct stroke_vertex *vertices;
    size_t count;
    bool failed;
    ms_error *error;
} strokes;

/* After a failure the calls below do nothing, and strokes_end reports it in `error`. */
strokes strokes_begin(canvas *sheet, ms_error *error);
bool strokes_end(strokes *self);
/* Draws what has been gathered. */
void strokes_flush(strokes *self);
/* What follows is hidden by surfaces that are more than `lift` in front of it. */
void strokes_in_depth(strokes *self, double lift);
void strokes_on_top(strokes *self);

clip_point clip_transform(const dmat4 *matrix, dvec3 v, double w);
clip_point clip_between(clip_point a, clip_point b, double share);
/* From a point in render space. */
clip_point strokes_project(const strokes *self, dvec3 point);
clip_point strokes_from_screen(const strokes *self, double x, double y);
/* False when it is not in the frame. */
bool strokes_to_screen(const strokes *self, clip_point point, screen_point *result);
/* What one pixel spans, in the world, at the point's depth. */
double strokes_pixel_size(const strokes *self, clip_point point);
/* The point's depth from -1 to 1, moved towards the eye by `pixels`. */
double strokes_lifted_depth(const strokes *self, clip_point point, double pixels);

void stroke_gradient(strokes *self, clip_point from, clip_point to, double width, ink from_ink,
                     ink to_ink);
void stroke_line(strokes *self, clip_point from, clip_point to, double width, ink color);
void stroke_dot(strokes *self, clip_point at, double diameter, ink color);
void stroke_triangle(strokes *self, const clip_point corners[3], const ink colors[3]);

#endif
