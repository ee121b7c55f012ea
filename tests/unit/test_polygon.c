#include "support/support.h"

#include "import/polygon.h"

static void add(polygon *shape, size_t *count, double x, double y) {
    assert_true(polygon_reserve(shape, *count + 1));
    shape->corners[*count] = (polygon_corner){{x, y, 0}, (uint32_t)*count};
    (*count)++;
}

/* The triangles cover an outline exactly when they all face its way and their areas add up to its
 * area, which the shoelace formula gives. It is first tilted out of its plane at random. */
static void assert_covered(polygon *shape, size_t count, uint64_t *seed) {
    polygon_corner *corners = shape->corners;
    double area = 0;
    for (size_t i = 0; i < count; i++) {
        area += dvec3_cross(corners[i].position, corners[(i + 1) % count].position).z;
    }
    dmat4 tilt = dmat4_rotation(dvec3_unit((dvec3){1, 2, 3}, (dvec3){0}),
                                seed ? random_between(seed, 0, 360) : 0);
    for (size_t i = 0; i < count; i++) {
        corners[i].position = dmat4_point(&tilt, corners[i].position);
    }
    dvec3 normal = dmat4_direction(&tilt, (dvec3){0, 0, area > 0 ? 1 : -1});
    uint32_t *triangles = memory_alloc(3 * (count - 2), sizeof *triangles);
    assert_true(triangles && polygon_triangulate(shape, count, triangles));
    double sum = 0;
    for (const uint32_t *at = triangles; at < triangles + 3 * (count - 2); at += 3) {
        dvec3 first = corners[at[0]].position;
        double part = dvec3_dot(normal, dvec3_cross(dvec3_sub(corners[at[1]].position, first),
                                                    dvec3_sub(corners[at[2]].position, first)));
        assert_true(part >= -1e-9);
        sum += part;
    }
    assert_near(sum, fabs(area), 1e-9 * fabs(area));
    assert_false(shape->tangled);
    free(triangles);
    free(corners);
}

static void convex_polygons_are_fans(void **state) {
    (void)state;
    polygon shape = {0};
    size_t count = 0;
    for (int i = 0; i < 5; i++) {
        add(&shape, &count, cos(i), sin(i));
    }
    uint32_t triangles[9];
    assert_true(polygon_triangulate(&shape, count, triangles));
    assert_memory_equal(triangles, ((uint32_t[]){0, 1, 2, 0, 2, 3, 0, 3, 4}), sizeof triangles);
    free(shape.corners);
}

static void random_stars_are_covered(void **state) {
    (void)state;
    for (uint64_t seed = 1, round = 0; round < 500; round++) {
        polygon shape = {0};
        size_t count = 0;
        size_t corners = 4 + random_below(&seed, 60);
        double step = (round % 2 ? 360 : -360) * RADIANS_PER_DEGREE / (double)corners;
        for (size_t i = 0; i < corners; i++) {
            double radius = random_between(&seed, 0.1, 1);
            add(&shape, &count, radius * cos(step * (double)i), radius * sin(step * (double)i));
        }
        assert_covered(&shape, count, &seed);
    }
}

/* Equal heights give corners in line with each other, and repeated ones. */
static void add_skyline(polygon *shape, size_t *count, size_t houses, uint64_t *seed) {
    add(shape, count, (double)houses, 0);
    for (size_t i = houses; i > 0; i--) {
        double height = 1 + random_below(seed, 4);
        add(shape, count, (double)i, height);
        add(shape, count, (double)i - 1, height);
    }
    add(shape, count, 0, 0);
}

static void skylines_are_covered(void **state) {
    (void)state;
    for (uint64_t seed = 2, round = 0; round < 1000; round++) {
        polygon shape = {0};
        size_t count = 0;
        add_skyline(&shape, &count, 2 + random_below(&seed, 20), &seed);
        assert_covered(&shape, count, round % 2 ? &seed : NULL);
    }
}

static void an_outline_may_lead_into_a_hole(void **state) {
    (void)state;
    static const double outline[][2] = {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0},
                                        {1, 1}, {1, 3}, {3, 3}, {3, 1}, {1, 1}};
    for (size_t start = 0; start < COUNT_OF(outline); start++) {
        polygon shape = {0};
        size_t count = 0;
        for (size_t i = start; i < start + COUNT_OF(outline); i++) {
            add(&shape, &count, outline[i % COUNT_OF(outline)][0],
                outline[i % COUNT_OF(outline)][1]);
        }
        assert_covered(&shape, count, NULL);
    }
}

/* The effort for each corner is capped, so quadratic work would show as a wrong cut. */
static void huge_outlines_are_covered(void **state) {
    (void)state;
    enum { CORNERS = 50000 };
    uint64_t seed = 3;
    polygon skyline = {0};
    size_t count = 0;
    add_skyline(&skyline, &count, CORNERS / 2, &seed);
    assert_covered(&skyline, count, NULL);

    polygon spiral = {0};
    count = 0;
    for (int i = -CORNERS / 2; i < CORNERS / 2; i++) {
        double angle = abs(i) * 0.005;
        double radius = 1 + angle + (i < 0 ? 0 : 3);
        add(&spiral, &count, radius * cos(angle), radius * sin(angle));
    }
    assert_covered(&spiral, count, &seed);
}

static void a_tangled_outline_still_gives_its_triangles(void **state) {
    (void)state;
    enum { CORNERS = 2000 };
    uint64_t seed = 4;
    polygon shape = {0};
    size_t count = 0;
    while (count < CORNERS) {
        add(&shape, &count, random_between(&seed, 0, 1), random_between(&seed, 0, 1));
    }
    uint32_t triangles[3 * (CORNERS - 2)];
    memset(triangles, 0xff, sizeof triangles);
    assert_true(polygon_triangulate(&shape, count, triangles));
    assert_true(shape.tangled);
    for (size_t i = 0; i < COUNT_OF(triangles); i++) {
        assert_in_range(triangles[i], 0, CORNERS - 1);
    }
    free(shape.corners);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(convex_polygons_are_fans),
        cmocka_unit_test(random_stars_are_covered),
        cmocka_unit_test(skylines_are_covered),
        cmocka_unit_test(an_outline_may_lead_into_a_hole),
        cmocka_unit_test(huge_outlines_are_covered),
        cmocka_unit_test(a_tangled_outline_still_gives_its_triangles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
