#include "support/reading.h"

#define TEXT "ply\nformat ascii 1.0\n"
#define XYZ "property float x\nproperty float y\nproperty float z\n"
#define FACES(count) "element face " #count "\nproperty list uchar int vertex_indices\n"
#define SQUARE "0 0 0\n1 0 0\n1 1 0\n0 1 0\n"
#define BYTES(text) read_bytes("a.ply", text, sizeof(text) - 1)

static const ms_model *ply(const char *text) {
    return read_text("a.ply", text);
}

static void binary_rows_are_drawn_as_stored(void **state) {
    (void)state;
    static const char file[] =
        "ply\nformat binary_little_endian 1.0\nelement vertex 1\nproperty ushort label\n"
        "property short x\nproperty short y\nproperty short z\nproperty uchar red\n"
        "property uchar green\nproperty uchar blue\nelement face 1\n"
        "property list uchar ushort vertex_indices\nend_header\n"
        "\n\1\1\0\2\0\xff\xff\xff\0\x33\3\0\0\0\0\0\0";
    const ms_model *model = BYTES(file);
    assert_string_equal(layout_of(model, 0),
                        "POSITION i16x3 @2/11, COLOR_0 u8x3n @8/11, label u16x1 @0/11");
    assert_string_equal(vertex_cells(model, 0, "POSITION"), "1 2 -1");
    assert_string_equal(vertex_cells(model, 0, "label"), "266");
    assert_int_equal(model->meshes[0].info.index_type, MS_U16);
    assert_null(model->meshes[0].info.mark);
    ms_place place = ms_table_row_place(file_table(model, "face"), 0);
    assert_int_equal(place.kind, MS_PLACE_OFFSET);
    assert_int_equal(place.at, sizeof file - 1 - 7);
}

static void swapped_and_wide_values_are_marked(void **state) {
    (void)state;
    const ms_model *model =
        BYTES("ply\rformat binary_big_endian 1.0\relement vertex 1\rproperty int16 x\r"
              "property int16 y\rproperty int64 id\rend_header\r"
              "\n\1\0\2\xff\xff\xff\xff\xff\xff\xff\xfe\0\0\n");
    assert_string_equal(layout_of(model, 0), "POSITION i16x2 @0/12*, id f64x1 @4/12*");
    assert_string_equal(vertex_cells(model, 0, "POSITION"), "2561 2");
    assert_string_equal(vertex_cells(model, 0, "id"), "-2");
    assert_int_equal(ms_findings_count(model->warnings), 0);
}

static void scattered_properties_are_gathered(void **state) {
    (void)state;
    const ms_model *model =
        ply(TEXT "element vertex 1\nproperty float z\nproperty float x\nproperty float y\n"
                 "property float U\nproperty int V\nproperty int red\nproperty int green\n"
                 "property int blue\nproperty list uchar short pair\nend_header\n"
                 "3 1 2 0.5 1 255 0 9 2 7 8\n");
    assert_string_equal(layout_of(model, 0), "POSITION f32x3 @0/28*, TEXCOORD_0 f32x2 @12/28*, "
                                             "COLOR_0 u8x3n @20/28*, pair i16x2 @24/28*");
    assert_string_equal(vertex_cells(model, 0, "POSITION"), "1 2 3");
    assert_string_equal(vertex_cells(model, 0, "TEXCOORD_0"), "0.5 1");
    assert_string_equal(vertex_cells(model, 0, "pair"), "7 8");
    assert_int_equal(model->info.totals.points, 1);
}

static void text_rows_are_aligned(void **state) {
    (void)state;
    const ms_model *model =
        ply(TEXT "element vertex 1\n" XYZ "property uchar red\nproperty uchar green\n"
                 "property uchar blue\nproperty uchar class\nproperty double time\n"
                 "property float time\nend_header\n1 2 3 4 5 6 7 8 9\n");
    assert_string_equal(layout_of(model, 0),
                        "POSITION f32x3 @0/40, COLOR_0 u8x3n @12/40, class u8x1 @16/40, "
                        "time f64x1 @24/40, time#8 f32x1 @32/40");
}

static void faces_strips_and_edges_share_the_vertices(void **state) {
    (void)state;
    const ms_model *model =
        ply(TEXT "element edge 1\nproperty uchar vertex1\nproperty uchar vertex2\n" FACES(
            2) "element tristrips 1\nproperty list int short vertex_indices\nelement vertex 4\n" XYZ
               "end_header\n3 1\n4 0 1 2 3\n3 3 2 1\n8 0 1 3 2 -1 1 2 3\n" SQUARE);
    assert_int_equal(model->info.meshes, 3);
    assert_string_equal(primitive_cells(model, 0), "0 1 2, 0 2 3, 3 2 1");
    assert_string_equal(item_places_of(model, 0, MS_SUBJECT_PRIMITIVE), "16 16 17");
    assert_string_equal(model->meshes[0].info.mark, "polygons triangulated");
    assert_string_equal(primitive_cells(model, 1), "0 1 3, 3 1 2, 1 2 3");
    assert_int_equal(model->meshes[1].info.index_type, MS_U16);
    assert_string_equal(row_places_of(model, "tristrips"), "18");
    assert_string_equal(primitive_cells(model, 2), "3 1");
    assert_int_equal(model->meshes[2].info.index_type, MS_U8);
    assert_int_equal(ms_findings_count(model->warnings), 0);
}

static void corners_have_texture_coordinates_and_textures(void **state) {
    (void)state;
    scratch_text("my wall.png", "");
    const ms_model *model = ply(
        TEXT "comment TextureFile My Wall.png\ncomment TextureFile gone.png\nelement vertex 4\n" XYZ
            FACES(
                3) "property list uchar float texcoord\nproperty int texnumber\nend_header\n" SQUARE
                   "3 0 1 2 6 0 0 1 0 1 1 1\n3 0 2 3 6 0.5 0 1 1 0 1 0\n3 0 1 4 0 1\n");
    assert_string_equal(vertex_cells(model, 0, "POSITION"), "0 0 0, 1 0 0, 1 1 0, 0 1 0, 0 0 0");
    assert_string_equal(vertex_cells(model, 0, "TEXCOORD_0"), "0.5 0, 1 0, 1 1, 0 1, 0 0");
    assert_string_equal(primitive_cells(model, 0), "0 2 3");
    assert_string_equal(primitive_cells(model, 1), "4 1 2, 0 1 4294967295");
    assert_int_equal(model->meshes[1].info.material, 1);
    assert_non_null(model->materials[0].textures[MS_TEXTURE_DIFFUSE].image);
    assert_int_equal(warning_of(model, "missing-file")->place.at, 4);
}

static void bad_indices_are_flagged_and_stay_out_of_range(void **state) {
    (void)state;
    const ms_model *model = ply(TEXT "element vertex 4\n" XYZ FACES(
        4) "end_header\n" SQUARE "3 0 1 2\n3 0 1 4\n3 -1 1 2\n2 0 1\n");
    assert_string_equal(primitive_cells(model, 0), "0 1 2, 0 1 4, 4294967295 1 2");
    assert_string_equal(row_places_of(model, "face"), "14 15! 16! 17");
    assert_int_equal(warning_of(model, "index-out-of-range")->place.at, 15);
    assert_int_equal(warning_of(model, "degenerate-primitive")->place.at, 17);

    model = ply(TEXT "element vertex 4\n" XYZ "element face 1\n"
                     "property list uchar uint vertex_index\nend_header\n" SQUARE "3 0 1 -1\n");
    assert_int_equal(warning_of(model, "value-does-not-fit")->place.at, 14);
    assert_true(model->meshes[0].has_bad_indices);
}

static void doubles_stay_unless_they_are_far_away(void **state) {
    (void)state;
#define DOUBLES                                                                                    \
    TEXT "element vertex 2\nproperty double x\nproperty double y\nproperty double z\nend_header\n"
    assert_string_equal(layout_of(ply(DOUBLES "0 0 0\n1 1 0.1\n"), 0), "POSITION f64x3 @0/24");
    const ms_model *model = ply(DOUBLES "4512345.678 612345.125 31.5\n4512349 612345 31\n");
    assert_string_equal(layout_of(model, 0), "POSITION f32x3 @0/12*");
    assert_string_equal(file_cells(model, "vertex", "x"), "4512345.678, 4512349");
    assert_near(model->meshes[0].info.origin[0] + model->meshes[0].info.bounds.min[0], 4512345.678,
                1e-6);
}

static void untidy_files_read_like_clean_ones(void **state) {
    (void)state;
    static const char *const spellings[] = {
        "\xef\xbb\xbfPLY\r\nFORMAT ASCII 1.0\r\nMade by hand\r\ncomment\r\nELEMENT VERTEX 2\r\n"
        "PROPERTY FLOAT32 X\r\nPROPERTY FLOAT Y\r\n\r\nPROPERTY FLOAT Z\r\nEND_HEADER \r\n"
        "1 2 3\r\n\r\n4.0 5e0 +6",
        TEXT
        "comment end_header is below, in C:\\\nobj_info x\nelement none 7\nelement vertex\t2\n" XYZ
            FACES(0) "end_header\n\t1\t2 3 \ncomment half way\n4 5 6\n\n\x1a",
        TEXT "element vertex 2\n" XYZ "end_header\n1 2\n3 4\n5 6\n",
        TEXT "element vertex 2\n" XYZ "end_header\n1 2 3 4 5 6\n"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        const ms_model *model = ply(spellings[i]);
        assert_string_equal(vertex_cells(model, 0, "POSITION"), "1 2 3, 4 5 6");
        assert_int_equal(model->info.totals.points, 2);
        assert_int_equal(ms_findings_count(model->warnings), 0);
    }
}

static void undeclared_data_is_a_warning(void **state) {
    (void)state;
    const ms_model *model = ply(TEXT "element vertex 2\n" XYZ "end_header\n1 2 3 9\n4 5,5 6\n");
    assert_string_equal(vertex_cells(model, 0, "POSITION"), "1 2 3, 4 5.5 6");
    assert_int_equal(warning_of(model, "trailing-data")->place.at, 8);
    assert_int_equal(warning_of(model, "decimal-comma")->place.at, 9);
    model = ply(TEXT "element vertex 1\n" XYZ "end_header\n1 2 3\n4 5 6\n");
    assert_int_equal(warning_of(model, "trailing-data")->place.at, 9);
}

static void a_misspelt_header_line_is_a_warning(void **state) {
    (void)state;
    const ms_model *model = ply(TEXT "element vertex 1\n" XYZ "elemnt face 0\nend_header\n1 2 3\n");
    assert_int_equal(warning_of(model, "unknown-statement")->place.at, 7);
}

static void errors_name_place_and_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"hello\n", "a.ply:1: this is not a PLY"},
        {TEXT "element vertex 1\n", "no end_header"},
        {"ply\nformat binary 1.0\nend_header\n", "a.ply:2: the format \"binary\""},
        {TEXT "element vertex -1\nend_header\n", "a.ply:3: \"-1\" is not a count"},
        {TEXT "element vertex 1\nproperty real x\nend_header\n", "a.ply:4: \"real\" is not a type"},
        {TEXT "element e 2000000000\nend_header\n", "a.ply:3: the element \"e\" has"},
        {TEXT "property float x\nend_header\n", "a.ply:3: a property comes before"},
        {TEXT "element vertex 1\nproperty float q\nend_header\n1\n", "no properties x and y"},
        {TEXT "element vertex 400000000\n" XYZ "end_header\n1 2 3\n",
         "a.ply:3: the file is cut short"},
        {TEXT "element vertex 2\n" XYZ "end_header\n1.00 2.00 3.00\n", "after 1 of the 2 rows"},
        {TEXT "element vertex 2\n" XYZ "end_header\n1.00 2.00\n4 5 6\n",
         "a.ply:8: the line ends after 2"},
        {TEXT "element vertex 1\n" XYZ "end_header\n1 2 z\n", "a.ply:8: \"z\" is not a number"},
        {TEXT "element vertex 1\n" XYZ FACES(1) "end_header\n1 2 3\n-3 0 0 0\n",
         "cannot have -3 values"},
        {"ply\nformat binary_little_endian 1.0\nelement vertex 1\n" XYZ FACES(
             1) "end_header\naaaabbbbcccc\3abc",
         "it ends in row 0 of the 1"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(refusal_of("a.ply", cases[i][0]), cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(binary_rows_are_drawn_as_stored),
        cmocka_unit_test(swapped_and_wide_values_are_marked),
        cmocka_unit_test(scattered_properties_are_gathered),
        cmocka_unit_test(text_rows_are_aligned),
        cmocka_unit_test(faces_strips_and_edges_share_the_vertices),
        cmocka_unit_test(corners_have_texture_coordinates_and_textures),
        cmocka_unit_test(bad_indices_are_flagged_and_stay_out_of_range),
        cmocka_unit_test(doubles_stay_unless_they_are_far_away),
        cmocka_unit_test(untidy_files_read_like_clean_ones),
        cmocka_unit_test(undeclared_data_is_a_warning),
        cmocka_unit_test(a_misspelt_header_line_is_a_warning),
        cmocka_unit_test(errors_name_place_and_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
