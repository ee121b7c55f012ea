/* Cutting polygons into triangles. */
#ifndef MESHSCOPE_IMPORT_POLYGON_H
#define MESHSCOPE_IMPORT_POLYGON_H

#include "base/transform.h"
#include "import/reader.h"

typedef struct polygon_corner {
    dvec3 position; /* NaN when the corner refers to nothing */
    uint32_t vertex;
} polygon_corner;

/* Working memory for polygon after polygon. Start from zero. */
typedef struct polygon {
    polygon_corner *corners;
    size_t capacity;
    bool tangled; /* the last one had no clean cut, so its triangles may overlap */
} polygon;

/* Makes room in `corners`. False when memory runs out. */
static inline bool polygon_reserve(polygon *self, size_t count) {
    return ARRAY_RESERVE(self->corners, self->capacity, count);
}

/* Writes the vertices of exactly count - 2 triangles, wound as the polygon is: a fan from corner 0
 * where that covers it, as for every convex one. False when memory runs out. */
bool polygon_triangulate(polygon *self, size_t count, uint32_t *triangles);

/* Warnings about a file's faces. */
typedef struct face_flaws {
    tally too_short, tangled;
} face_flaws;

bool polygon_warn(import_job *job, const face_flaws *flaws);

#endif
