/* What only callers of the library reach; tests/cli covers the formats. */
#include "support/support.h"

#include <meshscope/report.h>

static ms_model *load_raw(const char *layout, const void *bytes, size_t size) {
    ms_error error;
    ms_load_desc desc = {.raw = {.layout = layout, .topology = MS_POINTS}};
    ms_model *model = ms_model_load(scratch_bytes("vertices.bin", bytes, size), &desc, &error);
    assert_ok(model, &error);
    return model;
}

static ms_table *vertices_of(const ms_model *model) {
    ms_error error;
    ms_table *table = ms_model_vertex_table(model, 0, NULL, &error);
    assert_ok(table, &error);
    return table;
}

static const uint8_t two_vertices[] = {1, 2, 3, 255, 51, 0, 102, 4, 5, 6, 0, 0, 0, 0};
static const char two_vertex_layout[] = "POSITION:u8x3 COLOR_0:u8x4n";

static void formats_one_value(void **state) {
    (void)state;
    ms_model *model = load_raw(two_vertex_layout, two_vertices, sizeof two_vertices);
    ms_table *table = vertices_of(model);
    ms_number_style stored = {0};
    ms_number_style decoded = {.decoded = true};
    char text[MS_NUMBER_SIZE];
    assert_string_equal(ms_table_format_value(table, 0, 1, 1, stored, text), "51");
    assert_string_equal(ms_table_format_value(table, 0, 1, 1, decoded, text), "0.2");
    assert_string_equal(ms_table_format_value(table, 1, 0, 2, decoded, text), "6");
    assert_string_equal(ms_table_format_value(table, 2, 0, 0, stored, text), "");
    assert_string_equal(ms_table_format_value(table, 0, 2, 0, stored, text), "");
    assert_string_equal(ms_table_format_value(table, 0, 0, 3, stored, text), "");
    ms_table_release(table);
    ms_model_release(model);
}

static void cuts_a_cell_between_values(void **state) {
    (void)state;
    ms_model *model = load_raw(two_vertex_layout, two_vertices, sizeof two_vertices);
    ms_table *table = vertices_of(model);
    static const struct {
        size_t size;
        const char *text;
    } cases[] = {{13, "255 51 0 102"}, {12, "255 51 ..."}, {10, "255 ..."}, {7, "..."}, {1, ""}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        char *text = malloc(cases[i].size);
        assert_string_equal(
            ms_table_format_cell(table, 0, 1, (ms_number_style){0}, text, cases[i].size),
            cases[i].text);
        free(text);
    }
    ms_table_release(table);
    ms_model_release(model);
}

static void names_columns_and_flags(void **state) {
    (void)state;
    char text[MS_NUMBER_SIZE];
    ms_column_info matrix = {.name = "m", .type = MS_F32, .components = 16};
    ms_column_info list = {.name = "corners", .type = MS_I32};
    assert_string_equal(ms_column_component_name(&matrix, 5, text, sizeof text), "m[5]");
    assert_string_equal(ms_column_component_name(&list, 0, text, sizeof text), "corners");
    assert_string_equal(ms_column_type_text(&matrix, text), "f32x16");
    assert_string_equal(ms_column_type_text(&list, text), "i32 list");
    assert_string_equal(ms_row_flags_text(0, text), "");
    assert_string_equal(ms_row_flags_text(~0u, text), "non-finite, out-of-range, clipped, edited");
}

static void suggests_only_near_names(void **state) {
    (void)state;
    const char *const names[] = {"render", "reflect", "diff"};
    assert_string_equal(ms_name_nearest("redner", names, 3), "render");
    assert_string_equal(ms_name_nearest("refl", names, 3), "reflect");
    assert_null(ms_name_nearest("frobnicate", names, 3));
    assert_null(ms_name_nearest("render", names, 0));
}

static void spans_cover_a_record_with_its_padding(void **state) {
    (void)state;
    static const uint8_t zeros[2 * 20];
    ms_model *model = load_raw("pad2 POSITION:f32x3 pad1 NORMAL:i8x3n pad2", zeros, sizeof zeros);
    static const int wanted[][3] = {{-1, 0, 2}, {0, 2, 12}, {-1, 14, 1}, {1, 15, 3}, {-1, 18, 2}};
    ms_vertex_span spans[5];
    assert_int_equal(ms_model_vertex_spans(model, 0, NULL, 0), 5);
    assert_int_equal(ms_model_vertex_spans(model, 1, spans, 5), 0);
    assert_int_equal(ms_model_vertex_spans(model, 0, spans, 5), 5);
    for (size_t i = 0; i < 5; i++) {
        assert_int_equal(spans[i].attribute, wanted[i][0]);
        assert_int_equal(spans[i].offset, wanted[i][1]);
        assert_int_equal(spans[i].size, wanted[i][2]);
        assert_int_equal(spans[i].stream, 0);
        assert_int_equal(spans[i].start, 0);
        assert_int_equal(spans[i].stride, 20);
    }
    ms_model_release(model);
}

static void a_planar_buffer_has_a_stream_for_each_attribute(void **state) {
    (void)state;
    ms_error error;
    ms_model *cube = ms_model_load("builtin:color-cube", NULL, &error);
    assert_ok(cube, &error);
    ms_model *planar = ms_model_repack(cube, &(ms_repack_desc){.layout = MS_LAYOUT_PLANAR}, &error);
    assert_ok(planar, &error);
    ms_vertex_span spans[2];
    assert_int_equal(ms_model_vertex_spans(planar, 0, spans, 2), 2);
    assert_int_equal(spans[1].stream, 1);
    assert_int_equal(spans[1].buffer, spans[0].buffer);
    assert_int_equal(spans[1].start, 24 * 12);
    assert_int_equal(spans[1].offset, 0);
    ms_model_release(planar);
    ms_model_release(cube);
}

/* The caller frees the text. */
static char *dump_to_text(const ms_model *model, const ms_dump_desc *desc, ms_error *error) {
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    assert_non_null(file);
    *error = (ms_error){0};
    bool printed = ms_model_dump(model, 0, NULL, desc, file, error);
    assert_int_equal(printed, error->code == MS_OK);
    fclose(file);
    return text;
}

static void prints_listed_rows_in_their_order(void **state) {
    (void)state;
    ms_model *model = load_raw(two_vertex_layout, two_vertices, sizeof two_vertices);
    ms_dump_desc desc = {.format = MS_DUMP_CSV,
                         .rows = (const uint32_t[]){1, 0, 2},
                         .row_count = 2,
                         .columns = "POSITION"};
    ms_error error;
    char *text = dump_to_text(model, &desc, &error);
    assert_string_equal(text, "row,POSITION.x,POSITION.y,POSITION.z\n1,4,5,6\n0,1,2,3\n");
    free(text);

    desc.row_count = 3;
    free(dump_to_text(model, &desc, &error));
    assert_int_equal(error.code, MS_ERROR_ARGUMENT);
    assert_contains(error.message, "row 2");
    ms_model_release(model);
}

static bool refuse(void *calls, const char *step, double fraction) {
    (void)step;
    (void)fraction;
    ++*(int *)calls;
    return false;
}

static void every_format_can_be_cancelled(void **state) {
    (void)state;
    ms_error error;
    ms_model *model = ms_model_load("builtin:sphere", NULL, &error);
    assert_ok(model, &error);
    for (ms_dump_format format = MS_DUMP_TEXT; format <= MS_DUMP_C; format++) {
        int calls = 0;
        ms_dump_desc desc = {.format = format, .progress = {refuse, &calls}};
        free(dump_to_text(model, &desc, &error));
        assert_int_equal(error.code, MS_ERROR_CANCELLED);
        assert_int_equal(calls, 1);
    }
    ms_model_release(model);
}

static void assert_file_holds(const char *path, const char *wanted) {
    ms_error error;
    char *text = ms_file_read_text(path, &error);
    assert_ok(text, &error);
    assert_string_equal(text, wanted);
    free(text);
}

static void an_output_appears_only_when_committed(void **state) {
    (void)state;
    const char *path = scratch_text("output.txt", "old");
    for (int commits = 0; commits < 2; commits++) {
        ms_error error;
        ms_output *output = ms_output_open(path, &error);
        assert_ok(output, &error);
        fputs("new", ms_output_stream(output));
        fflush(ms_output_stream(output));
        assert_file_holds(path, "old");
        if (commits) {
            assert_ok(ms_output_commit(output, &error), &error);
        } else {
            ms_output_discard(output);
        }
    }
    assert_file_holds(path, "new");
}

static void saves_a_whole_buffer(void **state) {
    (void)state;
    ms_model *model = load_raw("POSITION:u8x3", "abcdef", 6);
    const char *path = scratch_path("buffer.bin");
    ms_error error;
    assert_ok(ms_model_save_buffer(model, 0, path, &error), &error);
    assert_file_holds(path, "abcdef");
    assert_ok(ms_model_save_mesh_buffers(model, 0, scratch_path("mesh"), NULL, &error), &error);
    assert_file_holds(scratch_path("mesh.vertices.bin"), "abcdef");
    assert_false(ms_model_save_buffer(model, 9, path, &error));
    assert_int_equal(error.code, MS_ERROR_ARGUMENT);
    ms_model_release(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formats_one_value),
        cmocka_unit_test(cuts_a_cell_between_values),
        cmocka_unit_test(names_columns_and_flags),
        cmocka_unit_test(suggests_only_near_names),
        cmocka_unit_test(spans_cover_a_record_with_its_padding),
        cmocka_unit_test(a_planar_buffer_has_a_stream_for_each_attribute),
        cmocka_unit_test(prints_listed_rows_in_their_order),
        cmocka_unit_test(every_format_can_be_cancelled),
        cmocka_unit_test(an_output_appears_only_when_committed),
        cmocka_unit_test(saves_a_whole_buffer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
