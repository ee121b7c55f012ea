#include "support/reading.h"

#include "import/blocks.h"

#define TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 1 0\n"
#define SQUARE "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"

static const ms_model *obj(const char *text) {
    return read_text("a.obj", text);
}

static void one_mesh_keeps_the_numbering(void **state) {
    (void)state;
    const ms_model *model = obj("v 9 9 9\n" TRIANGLE "vt 0.25 0\nvt 1 1.25\n"
                                "f 4/1 2/1 3/1\nf 3/2 2/1 4/2\nf 3/2 4/1 2/1\n");
    assert_string_equal(vertex_cells(model, 0, "POSITION"),
                        "9 9 9, 0 0 0, 1 0 0, 0 1 0, 1 0 0, 0 1 0");
    assert_string_equal(vertex_cells(model, 0, "TEXCOORD_0"),
                        "0 0, 0.25 0, 0.25 0, 0.25 0, 1 1.25, 1 1.25");
    assert_string_equal(primitive_cells(model, 0), "3 1 2, 4 1 5, 4 3 1");
    assert_string_equal(layout_of(model, 0), "POSITION f32x3 @0/20, TEXCOORD_0 f32x2 @12/20*");
    assert_string_equal(item_places_of(model, 0, MS_SUBJECT_VERTEX), "1 2 3 4 3 4");
    assert_string_equal(item_places_of(model, 0, MS_SUBJECT_PRIMITIVE), "7 8 9");
    assert_string_equal(file_cells(model, "f", "vt"), "1 1 1, 2 1 2, 2 1 1");
}

static void meshes_hold_the_lines_they_use_and_share_buffers(void **state) {
    (void)state;
    const ms_model *model = obj(SQUARE "o car\ng door\nf 4 3 2\ng roof\nusemtl tin\nf 3 1 2\n"
                                       "g door\nusemtl\nf 2 3 4\no road\nl 4 1 2\np 3 1\n");
    assert_int_equal(model->info.meshes, 4);
    assert_int_equal(model->info.buffers, 2);
    assert_string_equal(model->meshes[0].info.name, "door");
    assert_string_equal(vertex_cells(model, 0, "POSITION"), "1 0 0, 1 1 0, 0 1 0");
    assert_string_equal(primitive_cells(model, 0), "2 1 0, 0 1 2");
    assert_string_equal(item_places_of(model, 0, MS_SUBJECT_PRIMITIVE), "7 13");
    assert_string_equal(layout_of(model, 1), "POSITION f32x3 @36/12");
    assert_int_equal(model->meshes[1].info.index_offset, 6 * sizeof(uint32_t));
    assert_string_equal(model->materials[model->meshes[1].info.material].name, "tin");
    assert_int_equal(model->meshes[2].info.topology, MS_LINES);
    assert_string_equal(primitive_cells(model, 2), "2 0, 0 1");
    assert_int_equal(model->meshes[3].info.topology, MS_POINTS);
    assert_string_equal(primitive_cells(model, 3), "1, 0");
    assert_int_equal(model->info.nodes, 2);
    assert_string_equal(model->nodes[model->instances[3].node].info.name, "road");
}

static void only_vertices_are_a_point_cloud(void **state) {
    (void)state;
    const ms_model *model = obj("v 1 2 3\nvn 0 0 1\nv 4 5 6\nvn 0 1 0\nvt 1 1\n");
    assert_int_equal(model->info.totals.points, 2);
    assert_int_equal(model->meshes[0].info.index_type, MS_TYPE_NONE);
    assert_string_equal(vertex_cells(model, 0, "NORMAL"), "0 0 1, 0 1 0");
    assert_string_equal(layout_of(model, 0), "POSITION f32x3 @0/24, NORMAL f32x3 @12/24*");
}

static void weights_and_colours_are_shown(void **state) {
    (void)state;
    const ms_model *model = obj("v 0 0 0 0.5\nv 1 0 0 1 0.25 0\nv 0 1 0\nvt 0.5\nvt 1 1 2\n"
                                "f 1/1 2/2 3/2\n");
    assert_string_equal(file_cells(model, "v", "w"), "0.5, 1, 1");
    assert_non_null(file_column(model, "v", "w")->info.mark);
    assert_string_equal(vertex_cells(model, 0, "COLOR_0"), "1 1 1, 1 0.25 0, 1 1 1");
    assert_string_equal(vertex_cells(model, 0, "TEXCOORD_0"), "0.5 0 0, 1 1 2, 1 1 2");
    assert_contains(mesh_attribute(model->meshes, "POSITION")->column.mark, "w left out");

    model = obj("v 0 0 0 255 0 51\n");
    assert_string_equal(layout_of(model, 0), "POSITION f32x3 @0/16, COLOR_0 u8x3n @12/16*");
    assert_string_equal(vertex_cells(model, 0, "COLOR_0"), "255 0 51");
}

static void negative_indices_are_shown_as_written(void **state) {
    (void)state;
    const ms_model *model = obj(TRIANGLE "f 1 2 3\nf -3 -1 -2\nv 5 5 5\nf -1 1 -2\n");
    assert_string_equal(file_cells(model, "f", "v"), "1 2 3, -3 -1 -2, -1 1 -2");
    assert_string_equal(primitive_cells(model, 0), "0 1 2, 0 2 1, 3 0 2");
}

static void equal_negative_indices_may_name_different_rows(void **state) {
    (void)state;
    const ms_model *model =
        obj(TRIANGLE "vn 9 9 9\nvn 1 0 0\nvn 0 1 0\nvn 0 0 1\nf -3//-3 -2//-2 -1//-1\n");
    assert_string_equal(vertex_cells(model, 0, "NORMAL"), "1 0 0, 0 1 0, 0 0 1");
}

static void polygons_become_triangles_that_lead_back_to_their_line(void **state) {
    (void)state;
    const ms_model *model = obj(SQUARE "v 0.75 0.25 0\nf 1 2 3 4\nf 1 2 3\nf 1 2 3 5\n");
    assert_string_equal(item_places_of(model, 0, MS_SUBJECT_PRIMITIVE), "6 6 7 8 8");
    assert_contains(primitive_cells(model, 0), "0 1 2, 0 2 3, 0 1 2, 4 0 1, ");
    assert_string_equal(model->meshes[0].info.mark, "polygons triangulated");
}

static void bad_indices_stay_out_of_range(void **state) {
    (void)state;
    /* The second pairing of vertex 1 takes the number that index 4 would have had. */
    const ms_model *model = obj(TRIANGLE "vt 0 0\nvt 1 1\nf 1/1 2/1 3/1\nf 1/2 2/1 4/1\n"
                                         "f 0 1/1 9\nf -4 1/1 99999999999\n");
    assert_string_equal(primitive_cells(model, 0),
                        "0 1 2, 3 1 4294967295, 4294967295 0 8, 4294967295 0 2147483646");
    assert_string_equal(row_places_of(model, "f"), "6 7! 8! 9!");
    assert_string_equal(file_cells(model, "f", "v"), "1 2 3, 1 2 4, 0 1 9, -4 1 2147483647");
    assert_non_null(file_table(model, "f")->info.mark);
    assert_int_equal(warning_of(model, "index-out-of-range")->count, 3);
    assert_int_equal(warning_of(model, "index-out-of-range")->place.at, 7);
}

static void a_bad_normal_index_is_reported(void **state) {
    (void)state;
    const ms_model *model = obj(TRIANGLE "vn 0 0 1\nf 1//1 2//1 3//2\n");
    assert_int_equal(warning_of(model, "index-out-of-range")->place.at, 5);
    assert_contains(warning_of(model, "index-out-of-range")->message, "vn index");
    assert_string_equal(vertex_cells(model, 0, "NORMAL"), "0 0 1, 0 0 1, 0 0 0");
    assert_string_equal(row_places_of(model, "f"), "5!");
}

static void other_flaws_are_warnings_with_their_line(void **state) {
    (void)state;
    const ms_model *model =
        obj(TRIANGLE "v 1.#QNAN0 -inf 0\nf 1 2\nf\nwibble 3\nsurf 0 1\nf 1 2 4\n");
    assert_int_equal(warning_of(model, "non-finite")->place.at, 4);
    assert_int_equal(warning_of(model, "degenerate-primitive")->place.at, 5);
    assert_int_equal(warning_of(model, "degenerate-primitive")->count, 2);
    assert_int_equal(warning_of(model, "unknown-statement")->place.at, 7);
    assert_int_equal(warning_of(model, "not-drawn")->place.at, 8);
    assert_string_equal(file_cells(model, "f", "v"), "1 2, , 1 2 4");
}

static void faces_with_nothing_to_draw_give_no_primitive(void **state) {
    (void)state;
    assert_int_equal(obj(TRIANGLE "f 1 2\n")->info.totals.triangles, 0);
    const ms_model *model = obj(TRIANGLE "g a\nf 7 8 9\ng b\nl 1\n");
    assert_int_equal(model->meshes[0].info.vertices, 0);
    assert_int_equal(model->info.totals.lines, 0);
}

static void untidy_files_read_like_clean_ones(void **state) {
    (void)state;
    static const char *const spellings[] = {
        "\xef\xbb\xbfv 0 0 0\r\nv 1.5 0 0\r\nv 0 -2 0\r\nf 1 2 3",
        "v 0 0 0\rv 1.5 0 0\rv 0 -2 0\rf 1 2 3\r",
        "\tV\t0  0\t0 \n  V 1.5 0 0\n\nv 0 -2 0#low\nF 1 2 3 # face\n\x1a",
        "v 0. .0 +0\nv 15E-1 0e0 00\nv 0 -2.0D+0 0.000000000000\nf +1 02 3\n",
        "# C:\\parts\\\nv 0 0 \\\n 0\nv 1.5\\\r\n0 0\no C:\\parts\\\nv 0 -2 0\nf 1 \\ \n2 3\\\n",
        "v 0 0 0\nv 15E\u22121 0 0\nv 0 \u22122 0\nf 1 2 3\n",
        "v 0, 0, 0\nv 1.5f, 0.0f, 0.0f\nv 0\xc2\xa0-2 0\nf 1.0 2// 3/\n"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        const ms_model *model = obj(spellings[i]);
        assert_string_equal(vertex_cells(model, 0, "POSITION"), "0 0 0, 1.5 0 0, 0 -2 0");
        assert_string_equal(primitive_cells(model, 0), "0 1 2");
        assert_int_equal(ms_findings_count(model->warnings), 0);
    }
    assert_string_equal(row_places_of(obj(spellings[4]), "v"), "2 4 7");
}

static void wide_text_and_padding_are_read(void **state) {
    (void)state;
    static const char little[] = "\xff\xfev\0 \0001\0 \0002\0 \0003\0";
    static const char big[] = "\0v\0 \0001\0 \0002\0 \0003";
    static const char padded[] = "v 1 2 3\0\0\0\0";
    assert_string_equal(vertex_cells(read_bytes("a.obj", little, sizeof little - 1), 0, "POSITION"),
                        "1 2 3");
    assert_string_equal(vertex_cells(read_bytes("a.obj", big, sizeof big - 1), 0, "POSITION"),
                        "1 2 3");
    assert_string_equal(vertex_cells(read_bytes("A.OBJ", padded, sizeof padded), 0, "POSITION"),
                        "1 2 3");
}

static void names_are_decoded_and_may_be_continued(void **state) {
    (void)state;
    assert_string_equal(obj(TRIANGLE "o T\xfcr \x80 # door\nf 1 2 3\n")->meshes[0].info.name,
                        "Tür €");
    assert_string_equal(obj(TRIANGLE "g left \\\n  arm\nf 1 2 3\n")->meshes[0].info.name,
                        "left arm");
}

static void decimal_commas_are_read_with_a_warning(void **state) {
    (void)state;
    const ms_model *model = obj("v 0 0 0\nv 1,5 -0,25 1,0e2\n");
    assert_string_equal(vertex_cells(model, 0, "POSITION"), "0 0 0, 1.5 -0.25 100");
    assert_int_equal(warning_of(model, "decimal-comma")->count, 3);
    assert_int_equal(warning_of(model, "decimal-comma")->place.at, 2);
}

static void survey_coordinates_keep_their_digits(void **state) {
    (void)state;
    const ms_model *model = obj("v 4512345.678 612345.125 31.5\nv 4512346.679 612347 31.5\n");
    assert_string_equal(file_cells(model, "v", "x"), "4512345.678, 4512346.679");
    column positions = mesh_column(model, model->meshes, "POSITION");
    assert_non_null(positions.info.mark);
    assert_near(column_value(&positions, 1, 0) + model->meshes[0].info.origin[0], 4512346.679,
                1e-6);

    model = obj("v 1000 1000 1000\nv 1001 1001 1001\n");
    assert_string_equal(vertex_cells(model, 0, "POSITION"), "1000 1000 1000, 1001 1001 1001");
}

static void smoothing_groups_choose_the_shading(void **state) {
    (void)state;
    assert_true(obj(SQUARE "f 1 2 3\nf 1 3 4\n")->meshes[0].faceted);
    assert_true(obj(SQUARE "s off\nf 1 2 3\nf 1 3 4\n")->meshes[0].faceted);
    assert_false(obj(SQUARE "s 1\nf 1 2 3\nf 1 3 4\n")->meshes[0].faceted);
    assert_false(obj(TRIANGLE TRIANGLE "s 1\nf 1 2 3\ns 2\nf 4 5 6\n")->meshes[0].faceted);
    const ms_model *model = obj(SQUARE "s 1\nf 1 2 3\ns 2\nf 1 3 4\ns off\nf 1 4 2\n");
    assert_true(model->meshes[0].faceted);
    assert_string_equal(file_cells(model, "f", "s"), "1, 2, 0");
}

static void errors_name_line_and_cause(void **state) {
    (void)state;
    assert_contains(refusal_of("a.obj", TRIANGLE "v 1 two 3\n"),
                    "a.obj:4: \"two\" is not a number");
    assert_contains(refusal_of("a.obj", "v 1.234,5 0 0\n"), "a.obj:1: \"1.234,5\" is not");
    assert_contains(refusal_of("a.obj", TRIANGLE "v 1 2"), "a.obj:4: \"v\" has 2 numbers");
    assert_contains(refusal_of("a.obj", "vn 1 2 3 4 5 6 7 8 9\n"), "over 7 numbers");
    assert_contains(refusal_of("a.obj", TRIANGLE "\nf 1 2 3/x\n"),
                    "a.obj:5: \"3/x\" is not a corner");
    assert_contains(refusal_of("a.obj", "# nothing\n"), "no vertices");
    assert_contains(refusal_of("a.obj", "\n<html>\n"), "a.obj:2: this is not an OBJ file");
}

/* Moves an awkward line end over the place where the first block is cut. */
static void blocks_are_cut_between_whole_lines(void **state) {
    (void)state;
    static const char tail[] = "\r\nv 1 \\\r\n2 \\ \r\n3\r\nv 4 5 6\r\nf -1 -2 -1\r\n";
    char *text = malloc(BLOCK_BYTES + 2 * sizeof tail);
    assert_non_null(text);
    for (size_t comment = BLOCK_BYTES - sizeof tail; comment < BLOCK_BYTES + 2; comment++) {
        memset(text, '#', comment);
        memcpy(text + comment, tail, sizeof tail);
        const ms_model *model = obj(text);
        assert_string_equal(vertex_cells(model, 0, "POSITION"), "1 2 3, 4 5 6");
        assert_string_equal(row_places_of(model, "v"), "2 5");
        assert_string_equal(primitive_cells(model, 0), "1 0 1");
    }
    free(text);
}

static const char *write_big_file(const char *last_lines) {
    text_buffer text = {0};
    text_append(&text, TRIANGLE "vn 1 0 0\nvn 0 1 0\nvn 0 0 1\n");
    for (size_t i = 0; i < 100000; i++) {
        text_append(&text, "f 1//1 2//2 3//3\n");
    }
    text_append(&text, last_lines);
    const char *path = scratch_text("big.obj", text.data);
    free(text.data);
    return path;
}

static void the_first_error_of_a_big_file_has_its_line(void **state) {
    (void)state;
    assert_contains(refusal_of_path(write_big_file("v x\nv y\n"), NULL), "big.obj:100007: \"x\"");
}

static void a_late_corner_may_pair_differently(void **state) {
    (void)state;
    const ms_model *model = read_path(write_big_file("f 1//3 2 3//3\n"), NULL);
    assert_string_equal(vertex_cells(model, 0, "NORMAL"), "1 0 0, 0 1 0, 0 0 1, 0 0 1, 0 0 0");
    assert_near(column_value(file_column(model, "f", "vn"), 5, 1), 2, 0);
}

static bool cancel_after_a_start(void *user, const char *step, double fraction) {
    (void)user, (void)step;
    return fraction <= 0;
}

static void reading_can_be_cancelled(void **state) {
    (void)state;
    ms_error error;
    ms_load_desc desc = {.progress = {cancel_after_a_start, NULL}};
    assert_null(ms_model_load(write_big_file("f 1 2 3 1\n"), &desc, &error));
    assert_int_equal(error.code, MS_ERROR_CANCELLED);
}

static void skipped_rows_keep_shapes_and_places(void **state) {
    (void)state;
    const ms_model *model = read_path(scratch_text("a.obj", TRIANGLE "f 1 2 4\n"),
                                      &(ms_load_desc){.skip_file_rows = true});
    assert_true(file_table(model, "v")->rows_skipped);
    assert_int_equal(file_table(model, "v")->info.rows, 3);
    assert_int_equal(warning_of(model, "index-out-of-range")->place.at, 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_mesh_keeps_the_numbering),
        cmocka_unit_test(meshes_hold_the_lines_they_use_and_share_buffers),
        cmocka_unit_test(only_vertices_are_a_point_cloud),
        cmocka_unit_test(weights_and_colours_are_shown),
        cmocka_unit_test(negative_indices_are_shown_as_written),
        cmocka_unit_test(equal_negative_indices_may_name_different_rows),
        cmocka_unit_test(polygons_become_triangles_that_lead_back_to_their_line),
        cmocka_unit_test(bad_indices_stay_out_of_range),
        cmocka_unit_test(a_bad_normal_index_is_reported),
        cmocka_unit_test(other_flaws_are_warnings_with_their_line),
        cmocka_unit_test(faces_with_nothing_to_draw_give_no_primitive),
        cmocka_unit_test(untidy_files_read_like_clean_ones),
        cmocka_unit_test(wide_text_and_padding_are_read),
        cmocka_unit_test(names_are_decoded_and_may_be_continued),
        cmocka_unit_test(decimal_commas_are_read_with_a_warning),
        cmocka_unit_test(survey_coordinates_keep_their_digits),
        cmocka_unit_test(smoothing_groups_choose_the_shading),
        cmocka_unit_test(errors_name_line_and_cause),
        cmocka_unit_test(blocks_are_cut_between_whole_lines),
        cmocka_unit_test(the_first_error_of_a_big_file_has_its_line),
        cmocka_unit_test(a_late_corner_may_pair_differently),
        cmocka_unit_test(reading_can_be_cancelled),
        cmocka_unit_test(skipped_rows_keep_shapes_and_places),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
