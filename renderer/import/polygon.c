/* Ear clipping. Only a corner that is not convex can spoil an ear, so those go in a tree of boxes;
 * and clipping an ear changes only its two neighbours, so only they are tried again. */
#include "import/polygon.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    LEAF_CORNERS = 8,
    EFFORT_PER_CORNER = 4000 /* real outlines need a few hundred; hostile ones get cut short */
};

typedef struct point {
    double x, y;
} point;

typedef struct box {
    point low, high;
} box;

typedef struct ring_corner {
    point at;
    uint32_t previous, next;
    bool clipped, queued;
    bool may_block; /* it is not convex, so it could lie in another corner's ear */
} ring_corner;

typedef struct blocker {
    point at;
    uint32_t corner;
} blocker;

typedef struct clipper {
    const polygon_corner *corners;
    uint32_t *triangles; /* where the next one goes */
    ring_corner *ring;
    size_t count, left;
    uint32_t *queue; /* circular */
    size_t queue_head, queue_length;
    blocker *blockers;
    size_t blocker_count;
    box *boxes; /* node n has the children 2n and 2n + 1, which halve its blockers */
    int64_t effort;
} clipper;

/* Positive when a, b, c turn left. It is 0 when rounding could have decided the sign, so that
 * corners in line with each other are judged alike from whichever of them one looks. */
static double turn(point a, point b, point c) {
    double left = (b.x - a.x) * (c.y - a.y);
    double right = (b.y - a.y) * (c.x - a.x);
    return fabs(left - right) > 1e-12 * (fabs(left) + fabs(right)) ? left - right : 0;
}

static bool same_point(point a, point b) {
    return a.x == b.x && a.y == b.y;
}

static void box_add(box *self, point p) {
    self->low =
        (point){p.x < self->low.x ? p.x : self->low.x, p.y < self->low.y ? p.y : self->low.y};
    self->high =
        (point){p.x > self->high.x ? p.x : self->high.x, p.y > self->high.y ? p.y : self->high.y};
}

static int compare_x(const void *a, const void *b) {
    const blocker *first = a;
    const blocker *second = b;
    return (first->at.x > second->at.x) - (first->at.x < second->at.x);
}

static int compare_y(const void *a, const void *b) {
    const blocker *first = a;
    const blocker *second = b;
    return (first->at.y > second->at.y) - (first->at.y < second->at.y);
}

static void build_tree(clipper *self, size_t branch, size_t first, size_t count, int sorted_by) {
    blocker *blockers = self->blockers + first;
    box bounds = {blockers[0].at, blockers[0].at};
    for (size_t i = 1; i < count; i++) {
        box_add(&bounds, blockers[i].at);
    }
    self->boxes[branch] = bounds;
    if (count > LEAF_CORNERS) {
        int axis = bounds.high.y - bounds.low.y > bounds.high.x - bounds.low.x;
        if (axis != sorted_by) {
            qsort(blockers, count, sizeof *blockers, axis ? compare_y : compare_x);
        }
        build_tree(self, 2 * branch, first, count / 2, axis);
        build_tree(self, 2 * branch + 1, first + count / 2, count - count / 2, axis);
    }
}

typedef struct ear {
    point corners[3];
    box bounds;
} ear;

static bool ear_misses_box(const ear *shape, const box *other) {
    if (other->low.x > shape->bounds.high.x || other->high.x < shape->bounds.low.x ||
        other->low.y > shape->bounds.high.y || other->high.y < shape->bounds.low.y) {
        return true;
    }
    for (size_t i = 0; i < 3; i++) {
        point from = shape->corners[i];
        point to = shape->corners[(i + 1) % 3];
        point leftmost = {to.y > from.y ? other->low.x : other->high.x,
                          to.x > from.x ? other->high.y : other->low.y};
        if (turn(from, to, leftmost) < 0) {
            return true;
        }
    }
    return false;
}

/* Edges count as inside, but not corners: an outline touches itself where it leads to a hole. */
static bool ear_holds(const ear *shape, point p) {
    for (size_t i = 0; i < 3; i++) {
        if (same_point(shape->corners[i], p) ||
            turn(shape->corners[i], shape->corners[(i + 1) % 3], p) < 0) {
            return false;
        }
    }
    return true;
}

static bool is_blocked(clipper *self, const ear *shape, size_t branch, size_t first, size_t count) {
    self->effort--;
    if (count == 0 || ear_misses_box(shape, &self->boxes[branch])) {
        return false;
    }
    if (count > LEAF_CORNERS) {
        return is_blocked(self, shape, 2 * branch, first, count / 2) ||
               is_blocked(self, shape, 2 * branch + 1, first + count / 2, count - count / 2);
    }
    for (size_t i = first; i < first + count; i++) {
        if (self->ring[self->blockers[i].corner].may_block &&
            ear_holds(shape, self->blockers[i].at)) {
            return true;
        }
    }
    return false;
}

static double turn_at(const clipper *self, uint32_t corner) {
    const ring_corner *middle = &self->ring[corner];
    return turn(self->ring[middle->previous].at, middle->at, self->ring[middle->next].at);
}

static bool is_ear(clipper *self, uint32_t corner) {
    point a = self->ring[self->ring[corner].previous].at;
    point b = self->ring[corner].at;
    point c = self->ring[self->ring[corner].next].at;
    double area = turn(a, b, c);
    if (area <= 0) {
        /* A repeated corner or a spike covers nothing, so it can always go. */
        return area == 0 && (b.x - a.x) * (c.x - b.x) + (b.y - a.y) * (c.y - b.y) <= 0;
    }
    ear shape = {{a, b, c}, {a, a}};
    box_add(&shape.bounds, b);
    box_add(&shape.bounds, c);
    return !is_blocked(self, &shape, 1, 0, self->blocker_count);
}

static void enqueue(clipper *self, uint32_t corner) {
    if (!self->ring[corner].queued) {
        self->ring[corner].queued = true;
        self->queue[(self->queue_head + self->queue_length++) % self->count] = corner;
    }
}

/* Returns a corner that is left. */
static uint32_t clip(clipper *self, uint32_t corner) {
    ring_corner *middle = &self->ring[corner];
    uint32_t sides[2] = {middle->previous, middle->next};
    *self->triangles++ = self->corners[sides[0]].vertex;
    *self->triangles++ = self->corners[corner].vertex;
    *self->triangles++ = self->corners[sides[1]].vertex;
    middle->clipped = true;
    middle->may_block = false;
    self->ring[sides[0]].next = sides[1];
    self->ring[sides[1]].previous = sides[0];
    self->left--;
    for (size_t i = 0; i < 2; i++) {
        self->ring[sides[i]].may_block = turn_at(self, sides[i]) <= 0;
        enqueue(self, sides[i]);
    }
    return sides[1];
}

/* Tries every corner, then the neighbours of those clipped. Returns a corner that is left. */
static uint32_t clip_ears(clipper *self, uint32_t start) {
    uint32_t corner = start;
    for (size_t i = 0; i < self->left; i++, corner = self->ring[corner].next) {
        enqueue(self, corner);
    }
    uint32_t resting = NO_ROW;
    while (self->queue_length > 0 && self->left > 3 && --self->effort > 0) {
        corner = self->queue[self->queue_head];
        self->queue_head = (self->queue_head + 1) % self->count;
        self->queue_length--;
        self->ring[corner].queued = false;
        if (corner == resting) {
            /* Waiting a round avoids a fan of slivers, which are slow to test and to draw. */
            resting = NO_ROW;
            enqueue(self, corner);
        } else if (!self->ring[corner].clipped && is_ear(self, corner)) {
            resting = start = clip(self, corner);
        }
    }
    return start;
}

/* False when a corner had to go without being an ear, and with more than a `sliver` of area. */
static bool clip_all(clipper *self, double sliver) {
    bool clean = true;
    uint32_t corner = 0;
    while (self->left > 3) {
        size_t before = self->left;
        if (self->effort > 0) {
            corner = clip_ears(self, corner);
        }
        if (self->left == before) {
            clean &= fabs(turn_at(self, corner)) <= sliver;
            corner = clip(self, corner);
        }
    }
    clean &= turn_at(self, corner) >= -sliver;
    clip(self, corner);
    return clean;
}

/* Drops the axis that the polygon faces most, so that what is left runs anticlockwise. */
static point project(dvec3 p, dvec3 normal) {
    dvec3 size = {fabs(normal.x), fabs(normal.y), fabs(normal.z)};
    if (size.z >= size.x && size.z >= size.y) {
        return normal.z > 0 ? (point){p.x, p.y} : (point){p.y, p.x};
    }
    if (size.y >= size.x) {
        return normal.y > 0 ? (point){p.z, p.x} : (point){p.x, p.z};
    }
    return normal.x > 0 ? (point){p.y, p.z} : (point){p.z, p.y};
}

static void link_ring(clipper *self, dvec3 normal) {
    uint32_t count = (uint32_t)self->count;
    for (uint32_t i = 0; i < count; i++) {
        self->ring[i] = (ring_corner){.at = project(self->corners[i].position, normal),
                                      .previous = (i + count - 1) % count,
                                      .next = (i + 1) % count};
    }
    for (uint32_t i = 0; i < count; i++) {
        const ring_corner *corner = &self->ring[i];
        if (turn_at(self, i) <= 0) {
            self->ring[i].may_block = true;
            self->blockers[self->blocker_count++] = (blocker){corner->at, i};
        }
    }
    if (self->blocker_count > 0) {
        build_tree(self, 1, 0, self->blocker_count, -1);
    }
}

static bool cut_concave(polygon *shape, size_t count, dvec3 normal, uint32_t *triangles) {
    clipper self = {.corners = shape->corners,
                    .triangles = triangles,
                    .ring = memory_alloc(count, sizeof(ring_corner)),
                    .count = count,
                    .left = count,
                    .queue = memory_alloc(count, sizeof(uint32_t)),
                    .blockers = memory_alloc(count, sizeof(blocker)),
                    .boxes = memory_alloc(4 * (count / LEAF_CORNERS + 1), sizeof(box)),
                    .effort = (int64_t)count * EFFORT_PER_CORNER};
    bool ok = self.ring && self.queue && self.blockers && self.boxes;
    if (ok) {
        link_ring(&self, normal);
        shape->tangled = !clip_all(&self, dvec3_length(normal) * 1e-6 / (double)count);
    }
    free(self.ring);
    free(self.queue);
    free(self.blockers);
    free(self.boxes);
    return ok;
}

/* Twice the area of the fan's triangle that ends at `corner`, along its normal. */
static dvec3 fan_area(const polygon_corner *corners, size_t corner) {
    return dvec3_cross(dvec3_sub(corners[corner - 1].position, corners[0].position),
                       dvec3_sub(corners[corner].position, corners[0].position));
}

bool polygon_triangulate(polygon *self, size_t count, uint32_t *triangles) {
    const polygon_corner *corners = self->corners;
    dvec3 normal = {0, 0, 0};
    for (size_t i = 2; i < count; i++) {
        normal = dvec3_add(normal, fan_area(corners, i));
    }
    self->tangled = false;
    bool has_plane = dvec3_is_finite(normal);
    for (size_t i = 2; i < count; i++) {
        if (has_plane && dvec3_dot(fan_area(corners, i), normal) < 0) {
            return cut_concave(self, count, normal, triangles);
        }
        uint32_t *triangle = triangles + 3 * (i - 2);
        triangle[0] = corners[0].vertex;
        triangle[1] = corners[i - 1].vertex;
        triangle[2] = corners[i].vertex;
    }
    return true;
}

bool polygon_warn(import_job *job, const face_flaws *flaws) {
    return reader_warn(job, "degenerate-primitive", flaws->too_short, "They are not drawn.",
                       "too few corners to draw in %" PRIu64 " row%s", flaws->too_short.count,
                       plural(flaws->too_short.count)) &&
           reader_warn(job, "tangled-polygon", flaws->tangled,
                       "Its triangles may overlap, and other programs may cut it differently.",
                       "the outline crosses itself in %" PRIu64 " polygon%s", flaws->tangled.count,
                       plural(flaws->tangled.count));
}
