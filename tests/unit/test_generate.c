#include "mesh/generate.h"
#include "mesh/vectors.h"
#include "support/meshes.h"

#include <meshscope/repack.h>

#define SQUARE POSITIONS(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0), INDICES(0, 1, 2, 0, 2, 3)

static column normals_of(const ms_model *model) {
    ms_error error;
    column normals;
    assert_ok(mesh_shading_normals(model, 0, &normals, &error), &error);
    return normals;
}

static column tangents_of(const ms_model *model) {
    ms_error error;
    column tangents;
    assert_ok(mesh_shading_tangents(model, 0, &tangents, &error), &error);
    return tangents;
}

static void assert_vector(column values, size_t row, dvec3 wanted) {
    assert_near(dvec3_length(dvec3_sub(column_vector(&values, row), wanted)), 0, 1e-5);
}

static void test_a_cube_is_flat_or_smooth_as_its_format_asks(void **state) {
    (void)state;
    for (int faceted = 0; faceted < 2; faceted++) {
        ms_model *cube = loaded_model("builtin:color-cube");
        cube->meshes->faceted = faceted;
        column normals = normals_of(cube);
        column positions = mesh_column(cube, cube->meshes, "POSITION");
        assert_string_equal(normals.info.mark, "generated");
        for (size_t i = 0; i < 24; i++) {
            dvec3 corner = column_vector(&positions, i);
            dvec3 face = dvec3_scale(dvec3_add(corner, column_vector(&positions, i ^ 2)), 0.5);
            assert_vector(normals, i, faceted ? face : dvec3_scale(corner, 1 / sqrt(3)));
        }
        ms_model_release(cube);
    }
}

static void test_expanding_keeps_the_normals_of_facets(void **state) {
    (void)state;
    ms_model *roof = made_model(
        (mesh_spec){POSITIONS(0, -1, 1, 0, 1, 1, -1, 0, 0, 1, 0, 0), INDICES(0, 1, 2, 0, 3, 1)});
    roof->meshes->faceted = true;
    ms_model *expanded =
        ms_model_repack(roof, &(ms_repack_desc){.vertices = MS_VERTICES_EXPANDED}, NULL);
    assert_vector(normals_of(roof), 0, (dvec3){0, 0, 1});
    assert_vector(normals_of(expanded), 3, (dvec3){0, 0, 1});
    ms_model_release(expanded);
    ms_model_release(roof);
}

static void test_only_zero_normals_are_replaced(void **state) {
    (void)state;
    ms_model *whole = loaded_model("builtin:quad");
    assert_ptr_equal(normals_of(whole).data, mesh_column(whole, whole->meshes, "NORMAL").data);
    assert_null(normals_of(whole).info.mark);
    ms_model_release(whole);

    ms_model *model = made_model((mesh_spec){
        SQUARE, .attributes[1] = FLOATS("NORMAL", 3, 2, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0)});
    assert_vector(normals_of(model), 0, (dvec3){2, 0, 0});
    assert_vector(normals_of(model), 1, (dvec3){0, 0, 1});
    assert_string_equal(normals_of(model).info.mark, "zero normals generated");
    ms_model_release(model);
}

static void test_flaws_do_not_spread_into_normals(void **state) {
    (void)state;
    ms_model *model =
        made_model((mesh_spec){POSITIONS(0, 0, 0, 0, 1e-20, 0, 0, 0, 1e-20, NAN, 0, 0),
                               INDICES(0, 1, 2, 0, 1, 3, 0, 1, 9, 0, 0, 1, 2, 1, 0)});
    for (size_t i = 0; i < 3; i++) {
        assert_vector(normals_of(model), i, (dvec3){1, 0, 0});
    }
    assert_vector(normals_of(model), 3, (dvec3){0, 0, 1});
    ms_model_release(model);
}

static void test_tangents_follow_u_and_point_up_the_image(void **state) {
    (void)state;
    for (int variant = 0; variant < 4; variant++) {
        double u = variant & 1 ? -1 : 1;
        bool top = variant & 2;
        ms_model *model = draft_model(
            (mesh_spec){SQUARE, .attributes[1] = FLOATS("TEXCOORD_0", 2, 0, 0, u, 0, u, 1, 0, 1)});
        model->info.uv_origin_top = top;
        column tangents = tangents_of(finished(model));
        for (size_t i = 0; i < 4; i++) {
            assert_vector(tangents, i, (dvec3){u, 0, 0});
            dvec3 across = dvec3_cross((dvec3){0, 0, 1}, column_vector(&tangents, i));
            assert_near(across.y * column_value(&tangents, i, 3), top ? -1 : 1, 1e-6);
        }
        ms_model_release(model);
    }
}

static void test_tangents_are_always_unit_and_across_the_normal(void **state) {
    (void)state;
    const char *const inputs[] = {"builtin:sphere", "builtin:color-cube", "builtin:points"};
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        ms_model *model = loaded_model(inputs[i]);
        column tangents = tangents_of(model);
        column normals = normals_of(model);
        for (size_t row = 0; row < model->meshes->info.vertices; row++) {
            dvec3 tangent = column_vector(&tangents, row);
            assert_near(dvec3_length(tangent), 1, 1e-6);
            assert_near(dvec3_dot(tangent, column_vector(&normals, row)), 0, 1e-6);
            assert_near(column_value(&tangents, row, 3), 1, 0);
        }
        ms_model_release(model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_cube_is_flat_or_smooth_as_its_format_asks),
        cmocka_unit_test(test_expanding_keeps_the_normals_of_facets),
        cmocka_unit_test(test_only_zero_normals_are_replaced),
        cmocka_unit_test(test_flaws_do_not_spread_into_normals),
        cmocka_unit_test(test_tangents_follow_u_and_point_up_the_image),
        cmocka_unit_test(test_tangents_are_always_unit_and_across_the_normal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
