/* Drawing and picking a mesh in texture space, without GL. */
#include "mesh/primitives.h"
#include "mesh/query.h"

#include <meshscope/uv.h>

enum { VERTEX_RADIUS = 2 };

typedef struct point {
    double x, y;
} point;

typedef struct uv_plane {
    const mesh *source;
    column coordinates;
    double matrix[2][3]; /* from coordinates to pixels */
} uv_plane;

typedef struct canvas {
    uint8_t *pixels;
    size_t row_bytes;
    int width, height;
} canvas;

static const ms_uv_view unit_view = {.step = {1, 1}};

static void fill_matrix(uv_plane *self, const ms_texture *texture, bool origin_top,
                        const ms_uv_view *view) {
    static const ms_texture plain = {.scale = {1, 1}};
    texture = texture ? texture : &plain;
    double angle = texture->rotation * (M_PI / 180);
    const double rows[2][3] = {
        {cos(angle) * texture->scale[0], sin(angle) * texture->scale[1], texture->offset[0]},
        {-sin(angle) * texture->scale[0], cos(angle) * texture->scale[1], texture->offset[1]}};
    for (size_t axis = 0; axis < 2; axis++) {
        bool flipped = axis == 1 && !origin_top;
        for (size_t i = 0; i < 3; i++) {
            self->matrix[axis][i] = (flipped ? -rows[axis][i] : rows[axis][i]) / view->step[axis];
        }
        self->matrix[axis][2] += ((flipped ? 1 : 0) - view->origin[axis]) / view->step[axis];
    }
}

static bool plane_open(uv_plane *self, const ms_model *model, const ms_uv_desc *desc,
                       const ms_uv_view *view, ms_error *error) {
    if (desc->mesh >= model->info.meshes) {
        return fail(error, MS_ERROR_ARGUMENT, "there is no mesh %zu", desc->mesh);
    }
    const char *name = desc->attribute ? desc->attribute : "TEXCOORD_0";
    self->source = &model->meshes[desc->mesh];
    self->coordinates = mesh_column(model, self->source, name);
    if (!self->coordinates.data) {
        return fail(error, MS_ERROR_ARGUMENT, "mesh %zu has no %s", desc->mesh, name);
    }
    fill_matrix(self, desc->texture, model->info.uv_origin_top, view);
    return true;
}

static const ms_uv_desc *desc_or_defaults(const ms_uv_desc *desc) {
    static const ms_uv_desc defaults = {0};
    return desc ? desc : &defaults;
}

/* False for a vertex that is out of range or not finite. */
static bool place_vertex(const uv_plane *self, size_t vertex, point *place) {
    if (vertex >= self->source->info.vertices) {
        return false;
    }
    float uv[2];
    column_floats(&self->coordinates, vertex, uv, 2);
    *place = (point){self->matrix[0][0] * uv[0] + self->matrix[0][1] * uv[1] + self->matrix[0][2],
                     self->matrix[1][0] * uv[0] + self->matrix[1][1] * uv[1] + self->matrix[1][2]};
    return isfinite(place->x) && isfinite(place->y);
}

static bool place_corners(const uv_plane *self, const primitive_walk *walk, point corners[4]) {
    for (size_t i = 0; i < walk->corners; i++) {
        if (!place_vertex(self, walk->vertices[i], &corners[i])) {
            return false;
        }
    }
    return true;
}

/* Negative when a, b, c turn anticlockwise in the picture, whose y runs down. */
static double turn(point a, point b, point c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

static void plot(const canvas *self, double x, double y, uint8_t layer) {
    if (x >= 0 && y >= 0 && x < self->width && y < self->height) {
        self->pixels[(size_t)(int)y * self->row_bytes + (size_t)(int)x] |= layer;
    }
}

static double larger(double a, double b) {
    return a > b ? a : b;
}

static double smaller(double a, double b) {
    return a < b ? a : b;
}

/* Takes one step for each pixel of the longer axis that is in the picture. */
static void draw_line(const canvas *self, point a, point b, uint8_t layer) {
    bool steep = fabs(b.y - a.y) > fabs(b.x - a.x);
    point from = steep ? (point){a.y, a.x} : a;
    point to = steep ? (point){b.y, b.x} : b;
    if (from.x > to.x) {
        point swapped = from;
        from = to;
        to = swapped;
    }
    int length = steep ? self->height : self->width;
    if (to.x < 0 || from.x >= length) {
        return;
    }
    int last = (int)smaller(to.x, length - 1);
    double slope = to.x > from.x ? (to.y - from.y) / (to.x - from.x) : 0;
    for (int along = (int)larger(from.x, 0); along <= last; along++) {
        double across = from.y + slope * (smaller(larger(along + 0.5, from.x), to.x) - from.x);
        plot(self, steep ? across : along, steep ? along : across, layer);
    }
}

static void draw_outline(const canvas *self, const point *corners, size_t count, uint8_t layer) {
    for (size_t i = 0; i < (count == 2 ? 1 : count); i++) {
        draw_line(self, corners[i], corners[i + 1 < count ? i + 1 : 0], layer);
    }
}

/* Where the horizontal line at y crosses the outline, ascending. */
static size_t find_crossings(const point *corners, size_t count, double y, double crossings[4]) {
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        point a = corners[i];
        point b = corners[i + 1 < count ? i + 1 : 0];
        if ((a.y <= y) != (b.y <= y)) {
            double x = a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x);
            size_t at = found++;
            for (; at > 0 && crossings[at - 1] > x; at--) {
                crossings[at] = crossings[at - 1];
            }
            crossings[at] = x;
        }
    }
    return found;
}

/* The first pixel whose centre is at or after `at`. */
static int pixel_from(double at, int limit) {
    return (int)ceil(smaller(larger(at - 0.5, 0), limit));
}

static void fill_face(const canvas *self, const point *corners, size_t count, uint8_t layer) {
    double top = corners[0].y;
    double bottom = top;
    for (size_t i = 1; i < count; i++) {
        top = smaller(top, corners[i].y);
        bottom = larger(bottom, corners[i].y);
    }
    for (int y = pixel_from(top, self->height), end = pixel_from(bottom, self->height); y < end;
         y++) {
        double crossings[4];
        size_t found = find_crossings(corners, count, y + 0.5, crossings);
        uint8_t *row = self->pixels + (size_t)y * self->row_bytes;
        for (size_t i = 0; i + 1 < found; i += 2) {
            int right = pixel_from(crossings[i + 1], self->width);
            for (int x = pixel_from(crossings[i], self->width); x < right; x++) {
                row[x] |= layer;
            }
        }
    }
}

static bool face_contains(const point *corners, size_t count, point place) {
    double crossings[4];
    size_t found = count < 3 ? 0 : find_crossings(corners, count, place.y, crossings);
    bool inside = false;
    for (size_t i = 0; i < found && crossings[i] <= place.x; i++) {
        inside = !inside;
    }
    return inside;
}

static bool draw_edges(const uv_plane *plane, primitive_walk walk, const canvas *target,
                       const ms_progress *progress, ms_error *error) {
    while (primitives_next(&walk)) {
        if (!query_progress(progress, "drawing", walk.number, plane->source->info.primitives,
                            error)) {
            return false;
        }
        point corners[4] = {{0}};
        if (place_corners(plane, &walk, corners)) {
            bool mirrored = walk.corners >= 3 && turn(corners[0], corners[1], corners[2]) > 0;
            draw_outline(target, corners, walk.corners,
                         mirrored ? MS_UV_MIRRORED_EDGE : MS_UV_EDGE);
        }
    }
    return true;
}

static bool draw_selected_faces(const uv_plane *plane, primitive_walk walk, const canvas *target,
                                const ms_selection *selection, const ms_progress *progress,
                                ms_error *error) {
    size_t next = 0;
    while (next < selection->primitive_count && primitives_next(&walk)) {
        if (walk.number != selection->primitives[next]) {
            continue;
        }
        if (!query_progress(progress, "drawing", next++, selection->primitive_count, error)) {
            return false;
        }
        point corners[4] = {{0}};
        if (place_corners(plane, &walk, corners)) {
            fill_face(target, corners, walk.corners, MS_UV_SELECTED_FACE);
            draw_outline(target, corners, walk.corners, MS_UV_SELECTED_EDGE);
        }
    }
    return true;
}

static void draw_selected_vertices(const uv_plane *plane, const canvas *target,
                                   const ms_selection *selection) {
    for (size_t i = 0; i < selection->vertex_count; i++) {
        point place;
        if (!place_vertex(plane, selection->vertices[i], &place)) {
            continue;
        }
        for (int y = -VERTEX_RADIUS; y <= VERTEX_RADIUS; y++) {
            for (int x = -VERTEX_RADIUS; x <= VERTEX_RADIUS; x++) {
                plot(target, place.x + x, place.y + y, MS_UV_SELECTED_VERTEX);
            }
        }
    }
}

bool ms_uv_draw(const ms_model *model, const ms_uv_desc *desc, const ms_uv_view *view,
                const ms_selection *selection, uint8_t *pixels, size_t row_bytes, ms_error *error) {
    desc = desc_or_defaults(desc);
    uv_plane plane;
    if (!plane_open(&plane, model, desc, view, error)) {
        return false;
    }
    if (view->width < 1 || view->height < 1 || row_bytes < (size_t)view->width) {
        return fail(error, MS_ERROR_ARGUMENT, "the picture has no room to draw in");
    }
    canvas target = {pixels, row_bytes, view->width, view->height};
    primitive_walk walk = primitives_begin(model, plane.source);
    if (!selection) {
        return draw_edges(&plane, walk, &target, &desc->progress, error);
    }
    draw_selected_vertices(&plane, &target, selection);
    return draw_selected_faces(&plane, walk, &target, selection, &desc->progress, error);
}

bool ms_uv_bounds(const ms_model *model, const ms_uv_desc *desc, ms_bounds *bounds,
                  ms_error *error) {
    *bounds = (ms_bounds){0};
    uv_plane plane;
    if (!plane_open(&plane, model, desc_or_defaults(desc), &unit_view, error)) {
        return false;
    }
    for (size_t vertex = 0; vertex < plane.source->info.vertices; vertex++) {
        point place;
        if (place_vertex(&plane, vertex, &place)) {
            bounds_add(bounds, (dvec3){place.x, place.y, 0});
        }
    }
    return true;
}

/* A vertex of the face under the cursor wins a tie, since seams put several in one place. */
static void pick_vertex(const uv_plane *plane, size_t vertex, point cursor, double *nearest,
                        ms_uv_hit *hit) {
    point place;
    if (place_vertex(plane, vertex, &place)) {
        double x = place.x - cursor.x;
        double y = place.y - cursor.y;
        if (x * x + y * y < *nearest) {
            *nearest = x * x + y * y;
            hit->has_vertex = true;
            hit->vertex = (uint32_t)vertex;
        }
    }
}

bool ms_uv_pick(const ms_model *model, const ms_uv_desc *desc, const ms_uv_view *view, double x,
                double y, double radius, ms_uv_hit *hit, ms_error *error) {
    *hit = (ms_uv_hit){0};
    desc = desc_or_defaults(desc);
    uv_plane plane;
    if (!plane_open(&plane, model, desc, view, error)) {
        return false;
    }
    point cursor = {x, y};
    primitive_walk walk = primitives_begin(model, plane.source);
    while (!hit->has_primitive && primitives_next(&walk)) {
        if (!query_progress(&desc->progress, "picking", walk.number, plane.source->info.primitives,
                            error)) {
            return false;
        }
        point corners[4] = {{0}};
        if (place_corners(&plane, &walk, corners) && face_contains(corners, walk.corners, cursor)) {
            hit->has_primitive = true;
            hit->primitive = (uint32_t)walk.number;
        }
    }
    double nearest = radius * radius;
    for (size_t i = 0; hit->has_primitive && i < walk.corners; i++) {
        pick_vertex(&plane, walk.vertices[i], cursor, &nearest, hit);
    }
    for (size_t vertex = 0; vertex < plane.source->info.vertices; vertex++) {
        pick_vertex(&plane, vertex, cursor, &nearest, hit);
    }
    return true;
}

void ms_uv_at(const ms_model *model, const ms_uv_view *view, double x, double y, double uv[2]) {
    double down = view->origin[1] + y * view->step[1];
    uv[0] = view->origin[0] + x * view->step[0];
    uv[1] = model->info.uv_origin_top ? down : 1 - down;
}
