/* What is drawn over, or in place of, the shaded model. Each call looks at the scene's switches. */
#ifndef MESHSCOPE_GL_OVERLAYS_H
#define MESHSCOPE_GL_OVERLAYS_H

#include "gl/strokes.h"

/* overlay_surfaces.c */
/* Whether the UV checker takes the place of the item's shader. */
bool overlay_checker_covers(const draw_item *item);
bool overlay_checker(canvas *sheet, ms_error *error);
bool overlay_back_faces(canvas *sheet, ms_error *error);
bool overlay_wireframe(canvas *sheet, ms_error *error);

/* overlay_values.c */
enum { COLOR_SCALE_STOPS = 5 };
extern const ink color_scale[COLOR_SCALE_STOPS];
bool overlay_color(canvas *sheet, ms_error *error);
bool overlay_non_finite(canvas *sheet, ms_error *error);

/* overlay_vertices.c: points, normals, tangent frames, numbers and the selection. */
bool overlay_vertices(strokes *pen, ms_error *error);

/* overlay_world.c: the grid, axes, bounds, skeletons and lights. */
void overlay_world(strokes *pen);

/* overlay_captions.c: the compass, legend, notes and the names over a split picture. */
void overlay_captions(strokes *pen);

#endif
