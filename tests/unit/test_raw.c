#include "support/reading.h"

/* Each byte is its own offset. */
static const char *counting_file(size_t size) {
    uint8_t bytes[256];
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)i;
    }
    return scratch_bytes("dump.bin", bytes, size);
}

static const ms_model *raw(size_t size, ms_raw_desc desc) {
    return read_path(counting_file(size), &(ms_load_desc){.raw = desc});
}

static const char *refusal(ms_raw_desc desc) {
    return refusal_of_path(counting_file(16), &(ms_load_desc){.raw = desc});
}

static void the_layout_gives_types_and_offsets(void **state) {
    (void)state;
    const ms_model *model = raw(
        96, (ms_raw_desc){.layout = " POSITION:f32x3 NORMAL:i8x3n pad1, uv:F16X2\tid:u32 PAD8"});
    assert_string_equal(layout_of(model, 0), "POSITION f32x3 @0/32, NORMAL i8x3n @12/32, "
                                             "TEXCOORD_0 f16x2 @16/32, id u32x1 @20/32");
    assert_string_equal(vertex_cells(model, 0, "NORMAL"), "12 13 14, 44 45 46, 76 77 78");
    assert_string_equal(file_cells(model, "vertex", "pad@15"), "15, 47, 79");
    assert_int_equal(model->info.totals.triangles, 1);
    assert_int_equal(ms_findings_count(model->warnings), 0);
}

static void an_offset_and_a_tail(void **state) {
    (void)state;
    const ms_model *model =
        raw(12, (ms_raw_desc){.layout = "POSITION:u8x3", .offset = 4, .topology = MS_POINTS});
    assert_string_equal(vertex_cells(model, 0, "POSITION"), "4 5 6, 7 8 9");
    assert_string_equal(row_places_of(model, "vertex"), "4 7");
    assert_int_equal(warning_of(model, "trailing-data")->place.at, 10);
}

static void indices_come_from_their_own_file(void **state) {
    (void)state;
    static const uint16_t indices[] = {0, 1, 2, 0xffff, 3, 2, 9};
    ms_raw_desc desc = {.layout = "POSITION:u8x2",
                        .topology = MS_TRIANGLE_STRIP,
                        .index_file = scratch_bytes("indices.bin", indices, sizeof indices),
                        .index_type = MS_U16};
    const ms_model *model = raw(8, desc);
    assert_string_equal(primitive_cells(model, 0), "0 1 2, 3 2 9");
    assert_string_equal(row_places_of(model, "index"), "0 2 4 6 8 10 12!");
    assert_int_equal(warning_of(model, "index-out-of-range")->place.at, 12);
    assert_int_equal(model->info.files, 2);

    desc.index_type = MS_F32;
    assert_contains(refusal(desc), "u8, u16 or u32");
    desc = (ms_raw_desc){.layout = "POSITION:u8", .index_file = scratch_path("gone.bin")};
    assert_contains(refusal(desc), "gone.bin");
}

static void errors_name_the_token_and_its_column(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"POSITION:f32x3 NORMAL:f24x3", "\"NORMAL:f24x3\" at column 16 of the layout: the type"},
        {"é:u8 POSITION", "\"POSITION\" at column 6"},
        {"a:f32x5", "1 to 4 components"},
        {"a:f32x", "1 to 4 components"},
        {"a:", "the type must be"},
        {"a:f32x3n", "only integers"},
        {"a:u8x3q", "after the type"},
        {":u8", "a name comes before"},
        {"a:u8 a:u8", "column 6 of the layout: an earlier attribute"},
        {"a:u8 pad0", "a number of bytes"},
        {"a:u8 pad99999999999999999999", "longer than"},
        {"pad4", "no attribute"},
        {"", "no attribute"},
        {"a:f64x4", "leaves no vertex of 32"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(refusal((ms_raw_desc){.layout = cases[i][0]}), cases[i][1]);
    }
    assert_contains(refusal((ms_raw_desc){.layout = "a:u8", .offset = UINT64_MAX}), "leaves no");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_layout_gives_types_and_offsets),
        cmocka_unit_test(an_offset_and_a_tail),
        cmocka_unit_test(indices_come_from_their_own_file),
        cmocka_unit_test(errors_name_the_token_and_its_column),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
