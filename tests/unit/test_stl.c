#include "support/reading.h"

#define FACET(z)                                                                                   \
    "facet normal 0 0 1\nouter loop\nvertex 0 0 " z "\nvertex 1 0 " z "\nvertex 0 1 " z            \
    "\nendloop\nendfacet\n"

/* One facet whose numbers are 0 to 11, then `extra` bytes of `filler`. */
static const char *binary_file(const char *title, uint8_t announced, size_t extra, int filler) {
    uint8_t bytes[256];
    memset(bytes, ' ', 80);
    memset(bytes + 80, 0, 54);
    memset(bytes + 134, filler, sizeof bytes - 134);
    for (size_t i = 0; title[i]; i++) {
        bytes[i] = (uint8_t)title[i];
    }
    bytes[80] = announced;
    for (size_t i = 0; i < 12; i++) {
        scalar_write(bytes + 84 + 4 * i, MS_F32, (double)i);
    }
    bytes[132] = 0x34;
    bytes[133] = 0x12;
    return scratch_bytes("a.stl", bytes, 134 + extra);
}

static void binary_facets_are_shown_with_their_word(void **state) {
    (void)state;
    const ms_model *model = read_path(binary_file("solid facet normal", 1, 0, 0), NULL);
    assert_string_equal(file_cells(model, "facet", "normal"), "0 1 2");
    assert_string_equal(file_cells(model, "facet", "vertex3"), "9 10 11");
    assert_string_equal(file_cells(model, "facet", "attribute"), "4660");
    assert_string_equal(item_places_of(model, 0, MS_SUBJECT_VERTEX), "84 84 84");
    assert_string_equal(layout_of(model, 0), "POSITION f32x3 @0/24, NORMAL f32x3 @12/24*");
    assert_string_equal(vertex_cells(model, 0, "NORMAL"), "0 1 2, 0 1 2, 0 1 2");
    assert_true(model->meshes[0].faceted);
}

static void a_size_that_disagrees_with_the_count(void **state) {
    (void)state;
    const ms_model *model = read_path(binary_file("solid", 1, 60, 0), NULL);
    assert_int_equal(model->info.totals.triangles, 1);
    assert_int_equal(ms_findings_count(model->warnings), 0);

    model = read_path(binary_file("solid", 1, 50, 'x'), NULL);
    assert_int_equal(warning_of(model, "trailing-data")->place.at, 134);

    model = read_path(binary_file("", 0, 50, 0), NULL);
    assert_int_equal(model->info.totals.triangles, 2);
    assert_int_equal(warning_of(model, "trailing-data")->place.at, 80);

    assert_contains(refusal_of_path(binary_file("solid", 3, 20, 0), NULL), "1 of the 3 facets");
}

static void each_solid_is_a_mesh(void **state) {
    (void)state;
    const ms_model *model = read_text(
        "a.stl", "solid left lid\n" FACET("0")
                     FACET("1") "endsolid left lid\n"
                                "solid empty\nendsolid\nsolid\n" FACET("0.1") "endsolid\n");
    assert_int_equal(model->info.meshes, 2);
    assert_string_equal(model->meshes[0].info.name, "left lid");
    assert_string_equal(vertex_cells(model, 1, "POSITION"), "0 0 0.1, 1 0 0.1, 0 1 0.1");
    assert_string_equal(row_places_of(model, "facet"), "2 9 20");
    assert_string_equal(item_places_of(model, 1, MS_SUBJECT_PRIMITIVE), "20");
    assert_int_equal(ms_findings_count(model->warnings), 0);
}

static void untidy_files_read_like_clean_ones(void **state) {
    (void)state;
    static const char *const spellings[] = {
        "\xef\xbb\xbf SOLID a\r\n\tFACET NORMAL 0 0 0\r\nOUTER LOOP\r\nVERTEX 1 2 3\r\n"
        "VERTEX 4.0E+000 5 6\r\nVERTEX 7 8 9\r\nENDLOOP\r\nENDFACET\r\nENDSOLID",
        "solid a facet normal 0 0 0 outer loop vertex 1 2 3 vertex 4 5 6 vertex 7 8 9 endloop "
        "endfacet endsolid a",
        "solid a\rcolor 1 0 0\rfacet\router loop\rvertex 1 2 3\rvertex 4 5 6\rvertex 7 8 9\r"
        "end loop\rend facet\rend solid\rMade by hand\r"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        const ms_model *model = read_text("a.STL", spellings[i]);
        assert_string_equal(vertex_cells(model, 0, "POSITION"), "1 2 3, 4 5 6, 7 8 9");
        assert_string_equal(file_cells(model, "facet", "normal"), "0 0 0");
        assert_string_equal(model->meshes[0].info.name, "a");
        assert_int_equal(ms_findings_count(model->warnings), 0);
    }
}

static void wide_text_is_not_taken_for_binary(void **state) {
    (void)state;
    static const char text[] = "solid\n" FACET("2") "endsolid\n";
    char wide[2 * sizeof text] = {0};
    for (size_t i = 0; i < sizeof text; i++) {
        wide[2 * i] = text[i];
    }
    assert_string_equal(file_cells(read_bytes("a.stl", wide, sizeof wide), "facet", "vertex1"),
                        "0 0 2");
}

static void far_coordinates_get_an_origin(void **state) {
    (void)state;
    const ms_model *model = read_text("a.stl", "solid\n" FACET("4512345.678") "endsolid\n");
    assert_string_equal(file_cells(model, "facet", "vertex1"), "0 0 4512345.678");
    assert_near(model->meshes[0].info.origin[2] + model->meshes[0].info.bounds.min[2], 4512345.678,
                1e-6);
}

static void errors_name_line_and_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"solid\n" FACET("x"), "a.stl:4: \"x\" is not a number"},
        {"solid\n" FACET(""), "a.stl:4: the line has 2 of its 3"},
        {"solid\nfacet normal 0 0 1\nvertex 0 0 0\n", "a.stl:3: the file is cut short"},
        {"solid\nfacet normal 0 0 1\nvertex 0 0 0\nendfacet\n", "a.stl:4: the facet ends with 1"},
        {"solid\n" FACET("0 vertex 1 1 1"), "more than 3 vertices"},
        {"solid\nvertex 0 0 0\n", "a.stl:2: the vertex is in no facet"},
        {"solid\nendsolid\n", "no facets"},
        {"hello\n", "a.stl:1: \"hello\" is not a word of STL"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(refusal_of("a.stl", cases[i][0]), cases[i][1]);
    }
    assert_int_equal(warning_of(read_text("a.stl", "solid\n" FACET("0")), "cut-short")->place.at,
                     8);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(binary_facets_are_shown_with_their_word),
        cmocka_unit_test(a_size_that_disagrees_with_the_count),
        cmocka_unit_test(each_solid_is_a_mesh),
        cmocka_unit_test(untidy_files_read_like_clean_ones),
        cmocka_unit_test(wide_text_is_not_taken_for_binary),
        cmocka_unit_test(far_coordinates_get_an_origin),
        cmocka_unit_test(errors_name_line_and_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
