/* A mesh laid out over its texture. Places are in the image: 0,0 is its top left corner and 1,1 its
 * bottom right, whichever way the model's V runs. */
#ifndef MESHSCOPE_UV_H
#define MESHSCOPE_UV_H

#include <meshscope/renderer.h>

MS_BEGIN_C

typedef struct ms_uv_desc {
    size_t mesh;
    const char *attribute;     /* null: TEXCOORD_0 */
    const ms_texture *texture; /* whose offset, scale and rotation apply; or null */
    ms_progress progress;
} ms_uv_desc;

/* A picture of part of the plane. */
typedef struct ms_uv_view {
    int width, height;
    double origin[2]; /* the place at its top left corner */
    double step[2];   /* the size of a pixel */
} ms_uv_view;

/* What covers a pixel. A triangle is mirrored when the texture shows reversed on its front. */
typedef enum ms_uv_layer {
    MS_UV_EDGE = 1,
    MS_UV_MIRRORED_EDGE = 2,
    MS_UV_SELECTED_FACE = 4,
    MS_UV_SELECTED_EDGE = 8,
    MS_UV_SELECTED_VERTEX = 16
} ms_uv_layer;

typedef struct ms_uv_hit {
    bool has_vertex, has_primitive;
    uint32_t vertex;    /* the nearest one within the radius */
    uint32_t primitive; /* the first face under the pixel */
} ms_uv_hit;

/* The smallest and largest finite places, in x and y. Any thread. */
bool ms_uv_bounds(const ms_model *model, const ms_uv_desc *desc, ms_bounds *bounds,
                  ms_error *error);
/* Adds ms_uv_layer bits to `pixels`, a byte each and top row first: those of the whole mesh, or
 * with a `selection`, only its own. Any thread. */
bool ms_uv_draw(const ms_model *model, const ms_uv_desc *desc, const ms_uv_view *view,
                const ms_selection *selection, uint8_t *pixels, size_t row_bytes, ms_error *error);
/* What lies at x, y. They and `radius` are pixels of the view. Any thread. */
bool ms_uv_pick(const ms_model *model, const ms_uv_desc *desc, const ms_uv_view *view, double x,
                double y, double radius, ms_uv_hit *hit, ms_error *error);
/* The coordinates that sample the image at x, y of the view. Any thread. */
void ms_uv_at(const ms_model *model, const ms_uv_view *view, double x, double y, double uv[2]);

MS_END_C

#endif
