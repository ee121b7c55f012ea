#include "mesh/shapes.h"

#include "base/text.h"
#include "mesh/builder.h"

#include <stdlib.h>

enum { MOST_STEPS = 10000, MOST_CELLS = 25000000 };

/* The resolution, and a place within it. */
typedef struct lattice {
    int n, m;
    int i, j;
} lattice;

typedef void (*point_maker)(ms_builder *builder, lattice at);

typedef struct shape {
    ms_shape_info info;
    bool (*build)(ms_builder *builder, lattice size); /* false when memory runs out */
} shape;

static float ratio(int step, int steps) {
    return (float)((double)step / steps);
}

/* From -1 to 1. */
static float across(int step, int steps) {
    return (float)((2.0 * step - steps) / steps);
}

typedef struct direction {
    double cos, sin;
} direction;

/* Exact at the quarters, so that seams and poles meet in equal positions. */
static direction turn(int step, int steps) {
    static const direction quarters[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    if (4 * step % steps == 0) {
        return quarters[4 * step / steps % 4];
    }
    double angle = 360 * RADIANS_PER_DEGREE * step / steps;
    return (direction){cos(angle), sin(angle)};
}

/* Adding 0 turns -0 into 0, which reads better in a dump. */
static void add_surface_vertex(ms_builder *builder, dvec3 position, dvec3 normal) {
    ms_builder_normal(builder, (float)normal.x + 0.0F, (float)normal.y + 0.0F,
                      (float)normal.z + 0.0F);
    ms_builder_vertex(builder, (float)position.x + 0.0F, (float)position.y + 0.0F,
                      (float)position.z + 0.0F);
}

static void sphere_point(ms_builder *builder, lattice at) {
    direction around = turn(at.i, at.n);
    direction up = turn(at.j, 2 * at.m);
    dvec3 normal = {-around.sin * up.sin, -up.cos, -around.cos * up.sin};
    ms_builder_texcoord(builder, ratio(at.i, at.n), ratio(at.j, at.m));
    add_surface_vertex(builder, normal, normal);
}

static void torus_point(ms_builder *builder, lattice at) {
    const double ring_radius = 0.7;
    const double tube_radius = 0.3;
    direction around = turn(at.i, at.n);
    direction tube = turn(at.j, at.m);
    dvec3 outward = {-around.sin, 0, -around.cos};
    dvec3 normal = {-outward.x * tube.cos, -tube.sin, -outward.z * tube.cos};
    ms_builder_texcoord(builder, ratio(at.i, at.n), ratio(at.j, at.m));
    add_surface_vertex(
        builder, dvec3_add(dvec3_scale(outward, ring_radius), dvec3_scale(normal, tube_radius)),
        normal);
}

static void ground_point(ms_builder *builder, lattice at) {
    ms_builder_texcoord(builder, ratio(at.i, at.n), ratio(at.j, at.m));
    add_surface_vertex(builder, (dvec3){across(at.i, at.n), 0, -across(at.j, at.m)},
                       (dvec3){0, 1, 0});
}

static void wall_point(ms_builder *builder, lattice at) {
    ms_builder_texcoord(builder, ratio(at.i, at.n), ratio(at.j, at.m));
    add_surface_vertex(builder, (dvec3){across(at.i, at.n), across(at.j, at.m), 0},
                       (dvec3){0, 0, 1});
}

/* Triangles over a lattice. Each point is made once and then repeated, which takes a sixth of the
 * memory that collapsing would. */
typedef struct surface {
    ms_builder *builder;
    point_maker make_point;
    uint32_t *numbers; /* of the points in two rows, plus one; 0 until they are made */
    uint32_t count;
} surface;

static uint32_t *surface_row(const surface *self, lattice at) {
    return self->numbers + (size_t)(at.j % 2) * ((size_t)at.n + 1);
}

static void add_cell_triangle(surface *self, lattice cell, bool upper) {
    static const int corners[2][3][2] = {{{0, 0}, {1, 0}, {1, 1}}, {{0, 0}, {1, 1}, {0, 1}}};
    for (size_t corner = 0; corner < 3; corner++) {
        lattice at = cell;
        at.i += corners[upper][corner][0];
        at.j += corners[upper][corner][1];
        uint32_t *number = &surface_row(self, at)[at.i];
        if (*number) {
            ms_builder_repeat(self->builder, *number - 1);
        } else {
            self->make_point(self->builder, at);
            *number = ++self->count;
        }
    }
}

/* With `poles`, the first and last rows are single points, where a cell is one triangle. */
static bool build_surface(ms_builder *builder, lattice at, point_maker make_point, bool poles) {
    size_t row_length = (size_t)at.n + 1;
    surface self = {builder, make_point, memory_zeroed(2 * row_length, sizeof(uint32_t)), 0};
    if (!self.numbers) {
        return false;
    }
    ms_builder_begin(builder, MS_TRIANGLES);
    for (at.j = 0; at.j < at.m; at.j++) {
        for (at.i = 0; at.i < at.n; at.i++) {
            if (!poles || at.j > 0) {
                add_cell_triangle(&self, at, false);
            }
            if (!poles || at.j < at.m - 1) {
                add_cell_triangle(&self, at, true);
            }
        }
        memset(surface_row(&self, at), 0, row_length * sizeof(uint32_t));
    }
    free(self.numbers);
    return true;
}

static bool build_sphere(ms_builder *builder, lattice size) {
    return build_surface(builder, size, sphere_point, true);
}

static bool build_torus(ms_builder *builder, lattice size) {
    return build_surface(builder, size, torus_point, false);
}

static bool build_plane(ms_builder *builder, lattice size) {
    return build_surface(builder, size, ground_point, false);
}

static bool build_quad(ms_builder *builder, lattice size) {
    return build_surface(builder, size, wall_point, false);
}

static void add_cube_corner(ms_builder *builder, const dvec3 axes[2], lattice at) {
    dvec3 normal = dvec3_cross(axes[0], axes[1]);
    dvec3 along_face = dvec3_add(dvec3_scale(axes[0], across(at.i, at.n)),
                                 dvec3_scale(axes[1], across(at.j, at.m)));
    ms_builder_texcoord(builder, ratio(at.i, at.n), ratio(at.j, at.m));
    add_surface_vertex(builder, dvec3_add(normal, along_face), normal);
}

static bool build_cube(ms_builder *builder, lattice size) {
    /* Right and up on each face, seen from outside. Cells run N along X and Z, and M along Y. */
    static const dvec3 faces[6][2] = {{{1, 0, 0}, {0, 1, 0}},  {{0, 0, -1}, {0, 1, 0}},
                                      {{-1, 0, 0}, {0, 1, 0}}, {{0, 0, 1}, {0, 1, 0}},
                                      {{1, 0, 0}, {0, 0, -1}}, {{1, 0, 0}, {0, 0, 1}}};
    static const int corners[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
    ms_builder_collapse(builder, true);
    ms_builder_begin(builder, MS_TRIANGLES);
    for (size_t face = 0; face < COUNT_OF(faces); face++) {
        int rows = faces[face][1].y > 0 ? size.m : size.n;
        for (int cell = 0; cell < size.n * rows; cell++) {
            for (size_t k = 0; k < COUNT_OF(corners); k++) {
                lattice at = {size.n, rows, cell % size.n + corners[k][0],
                              cell / size.n + corners[k][1]};
                add_cube_corner(builder, faces[face], at);
            }
        }
    }
    return true;
}

static bool build_color_cube(ms_builder *builder, lattice size) {
    static const int corners[] = {0, 2, 3, 1, 4, 5, 7, 6, 1, 3, 7, 5,
                                  0, 4, 6, 2, 2, 6, 7, 3, 0, 1, 5, 4};
    (void)size;
    ms_builder_begin(builder, MS_QUADS);
    for (size_t i = 0; i < COUNT_OF(corners); i++) {
        float x = (float)(corners[i] & 1);
        float y = (float)(corners[i] >> 1 & 1);
        float z = (float)(corners[i] >> 2 & 1);
        ms_builder_color(builder, x, y, z);
        ms_builder_vertex(builder, 2 * x - 1, 2 * y - 1, 2 * z - 1);
    }
    return true;
}

static bool build_grid(ms_builder *builder, lattice size) {
    ms_builder_collapse(builder, true);
    ms_builder_begin(builder, MS_LINES);
    for (int i = 0; i <= size.n; i++) {
        ms_builder_vertex(builder, across(i, size.n), 0, -1);
        ms_builder_vertex(builder, across(i, size.n), 0, 1);
    }
    for (int j = 0; j <= size.m; j++) {
        ms_builder_vertex(builder, -1, 0, across(j, size.m));
        ms_builder_vertex(builder, 1, 0, across(j, size.m));
    }
    return true;
}

static bool build_points(ms_builder *builder, lattice size) {
    ms_builder_begin(builder, MS_POINTS);
    for (int j = 0; j < size.m; j++) {
        for (int i = 0; i < size.n; i++) {
            float x = size.n > 1 ? across(i, size.n - 1) : 0;
            float y = size.m > 1 ? across(j, size.m - 1) : 0;
            ms_builder_color(builder, (x + 1) / 2, (y + 1) / 2, 1);
            ms_builder_vertex(builder, x, y, 0);
        }
    }
    return true;
}

/* Each strip has its own copy of the row that it shares with the next, for collapsing to merge. */
static bool build_strips(ms_builder *builder, lattice size) {
    ms_builder_begin(builder, MS_TRIANGLE_STRIP);
    for (int j = 0; j + 1 < size.m; j++) {
        for (int i = 0; i < size.n; i++) {
            wall_point(builder, (lattice){size.n - 1, size.m - 1, i, j + 1});
            wall_point(builder, (lattice){size.n - 1, size.m - 1, i, j});
        }
        ms_builder_restart(builder);
    }
    return true;
}

#define LARGE {MOST_STEPS, MOST_STEPS}, MOST_CELLS

static const shape shapes[] = {
    {{"cube", "Cube", {"cells across", "cells up"}, {1, 1}, {1, 1}, {500, 500}, 500 * 500},
     build_cube},
    {{"sphere", "Sphere", {"segments", "rings"}, {48, 24}, {3, 2}, LARGE}, build_sphere},
    {{"torus", "Torus", {"segments", "sides"}, {48, 24}, {3, 3}, LARGE}, build_torus},
    {{"plane", "Plane", {"cells across", "cells deep"}, {10, 10}, {1, 1}, LARGE}, build_plane},
    {{"quad", "Quad", {"cells across", "cells up"}, {1, 1}, {1, 1}, LARGE}, build_quad},
    {{"grid", "Grid of lines", {"cells across", "cells deep"}, {10, 10}, {1, 1}, LARGE},
     build_grid},
    {{"points", "Points", {"points across", "points up"}, {32, 32}, {1, 1}, LARGE}, build_points},
    {{"strips", "Triangle strips", {"points across", "points up"}, {10, 10}, {2, 2}, LARGE},
     build_strips},
    {{.name = "color-cube", .label = "Colour cube"}, build_color_cube},
};

const ms_shape_info *ms_shape_at(size_t index) {
    return index < COUNT_OF(shapes) ? &shapes[index].info : NULL;
}

static const shape *find_shape(const char *name, size_t length, ms_error *error) {
    text_buffer known = {0};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        if (text_is_word(name, length, shapes[i].info.name)) {
            return &shapes[i];
        }
    }
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        text_append_format(&known, "%s%s", i ? ", " : "", shapes[i].info.name);
    }
    (void)(known.failed
               ? fail_memory(error)
               : fail(error, MS_ERROR_ARGUMENT, "no shape is called \"%.*s\"; there are %s",
                      (int)size_min(length, 100), name, known.data));
    free(known.data);
    return NULL;
}

/* Returns where the digits end, or null. A number too large for any shape stays too large. */
static const char *scan_steps(const char *text, int *steps) {
    const char *at = text;
    for (*steps = 0; ascii_is_digit(*at); at++) {
        *steps = *steps > MOST_STEPS ? *steps : *steps * 10 + (*at - '0');
    }
    return at > text ? at : NULL;
}

static bool parse_resolution(const ms_shape_info *info, const char *text, lattice *size,
                             ms_error *error) {
    if (!info->axes[0]) {
        return fail(error, MS_ERROR_ARGUMENT, "%s takes no resolution", info->name);
    }
    int steps[2] = {0};
    const char *at = scan_steps(text, &steps[0]);
    at = at && ascii_lower(*at) == 'x' ? scan_steps(at + 1, &steps[1]) : NULL;
    if (!at || *at) {
        return fail(error, MS_ERROR_ARGUMENT,
                    "the resolution must be NxM (%s by %s), as in %s:%dx%d", info->axes[0],
                    info->axes[1], info->name, info->resolution[0], info->resolution[1]);
    }
    for (size_t axis = 0; axis < 2; axis++) {
        bool too_many = steps[axis] > info->most[axis];
        if (too_many || steps[axis] < info->least[axis]) {
            return fail(error, too_many ? MS_ERROR_LIMIT : MS_ERROR_ARGUMENT,
                        "%s takes %d to %d %s, a limit that %s breaks", info->name,
                        info->least[axis], info->most[axis], info->axes[axis], text);
        }
    }
    if (steps[0] * steps[1] > info->most_product) {
        return fail(error, MS_ERROR_LIMIT, "%d times %d is over the limit of %d", steps[0],
                    steps[1], info->most_product);
    }
    *size = (lattice){.n = steps[0], .m = steps[1]};
    return true;
}

static ms_model *make_shape(const char *input, ms_error *error) {
    const char *colon = strchr(input, ':');
    const char *name = colon ? colon + 1 : input;
    size_t length = strcspn(name, ":");
    const shape *found = find_shape(name, length, error);
    if (!found) {
        return NULL;
    }
    lattice size = {.n = found->info.resolution[0], .m = found->info.resolution[1]};
    if (name[length] && !parse_resolution(&found->info, name + length + 1, &size, error)) {
        return NULL;
    }
    ms_builder *builder = ms_builder_create(error);
    bool ok = builder && (found->build(builder, size) || fail_memory(error)) &&
              builder_end_as(builder, input, found->info.name, error);
    ms_model *model = ok ? ms_builder_model(builder, error) : NULL;
    ms_builder_destroy(builder);
    return model;
}

ms_model *shape_load(const char *input, ms_error *error) {
    ms_model *model = make_shape(input, error);
    if (!model) {
        error_default_file(error, input);
    }
    return model;
}
