/* Filters, sorting, ranges and histograms, on tables made by hand. */
#include "mesh/table.h"
#include "support/support.h"

#include <meshscope/query.h>

static const float normals[][3] = {{0, 1, 0},    {0, -1, 0}, {0.1F, -0.0F, 0},
                                   {NAN, -2, 0}, {3, 4, 0},  {0, INFINITY, 0}};
static const uint8_t labels[] = {7, 3, 7, 0, 255, 51};
static const int32_t corners[] = {0, 1, 2, 2, 3, 4, 5, -1, 4, 9, 2};
static const uint32_t corner_starts[] = {0, 3, 7, 7, 8, 10, 11};
static const uint32_t edited_rows[] = {2};

static column byte_column(const char *name, bool normalized) {
    return (column){
        .info = {.name = name, .type = MS_U8, .components = 1, .normalized = normalized},
        .data = labels,
        .stride = 1};
}

static int make_table(void **state) {
    ms_table *table = table_create(NULL, "sample", 6, 6, NULL);
    if (!table) {
        return -1;
    }
    table->columns[0] = column_of_floats("NORMAL", normals[0], 3);
    table->columns[1] = byte_column("label", false);
    table->columns[2] = byte_column("grey level", true);
    table->columns[3] = (column){.info = {.name = "corners", .type = MS_I32},
                                 .data = (const uint8_t *)corners,
                                 .list_starts = corner_starts};
    table->columns[4] = byte_column("label", true);
    table->columns[5] = byte_column("inf", false);
    table->flagged_rows = edited_rows;
    table->flagged_count = 1;
    table->flagged_as = MS_ROW_EDITED;
    *state = table;
    return 0;
}

static int drop_table(void **state) {
    ms_table_release(*state);
    return 0;
}

/* `expected` has a digit for each row. */
static void expect_rows(const ms_table *table, ms_query_desc desc, const char *expected) {
    ms_error error;
    ms_rows rows;
    assert_ok(ms_table_query(table, &desc, &rows, &error), &error);
    char digits[16] = "";
    for (size_t i = 0; i < rows.count; i++) {
        digits[i] = (char)('0' + rows.items[i]);
    }
    ms_rows_free(&rows);
    if (strcmp(digits, expected) != 0) {
        fail_msg("\"%s\" by \"%s\" gave %s, not %s", desc.filter ? desc.filter : "",
                 desc.sort ? desc.sort : "", digits, expected);
    }
}

static void filters_choose_rows(void **state) {
    static const char *const cases[][2] = {
        {" ", "012345"},
        {"NORMAL.y < 0", "13"},
        {"normal.G<=0", "123"},
        {"0 < NORMAL[1]", "045"},
        {"NORMAL.x == 0.1", "2"},
        {"NORMAL.x = 0,1", "2"},
        {"NORMAL.x == 0.100000001", "2"},
        {"NORMAL.x > 0.1", "4"},
        {"NORMAL.x < 1e-60", "015"},
        {"NORMAL.x == nan", "3"},
        {"NORMAL.x != 0", "234"},
        {"NORMAL.x > NORMAL.y", "12"},
        {"label == 7", "02"},
        {"'grey level' >= 51", "45"},
        {"$4 == 3", "1"},
        {"inf == 0", "3"},
        {"length(NORMAL) == 5", "4"},
        {"sum(NORMAL) == 7", "4"},
        {"abs(NORMAL.y) == 1", "01"},
        {"corners == 2", "015"},
        {"corners[3] >= 0", "1"},
        {"count(corners) < 2", "235"},
        {"non-finite", "35"},
        {"edited", "2"},
        {"row >= 4 or NON_FINITE", "345"},
        {"label == 3 or label == 7 and row > 1", "12"},
        {"(label == 3 || label == 7) && !(row > 1)", "01"},
        {"not non-finite and not edited", "014"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_rows(*state, (ms_query_desc){.filter = cases[i][0]}, cases[i][1]);
    }
    expect_rows(*state, (ms_query_desc){.filter = "\"grey level\" == 0.2", .decoded = true}, "5");
}

static void mistakes_are_explained(void **state) {
    char deep[200] = "";
    memset(deep, '(', sizeof deep - 1);
    const char *const cases[][3] = {
        {"NORMALS.y < 0", NULL, "no column is called \"NORMALS\"; there are NORMAL, label"},
        {"NORMAL.w < 0", NULL, "only 3 components"},
        {"NORMAL.k < 0", NULL, "expected x, y, z"},
        {"NORMAL[99999999999999999999999] < 0", NULL, "only 3 components"},
        {"label", NULL, "expected <, <="},
        {"label <", NULL, "expected a column or a number at the end"},
        {"label < 3 4", NULL, "expected \"and\" or \"or\" at \"4\""},
        {"(label < 3", NULL, "expected )"},
        {"\"label < 3", NULL, "closing quote"},
        {"$6 < 3", NULL, "no column $6"},
        {deep, NULL, "at most 64"},
        {NULL, "NORMAL", "length(NORMAL)"},
        {NULL, "3", "not by a number"},
        {NULL, "label x", "nothing more"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ms_query_desc desc = {.filter = cases[i][0], .sort = cases[i][1]};
        ms_error error;
        ms_rows rows;
        assert_false(ms_table_query_check(*state, &desc, NULL));
        assert_false(ms_table_query(*state, &desc, &rows, &error));
        assert_int_equal(error.code, MS_ERROR_ARGUMENT);
        assert_contains(error.message, cases[i][2]);
        assert_null(rows.items);
    }
}

static void sorting_is_stable_with_nan_last(void **state) {
    expect_rows(*state, (ms_query_desc){.sort = "label"}, "310254");
    expect_rows(*state, (ms_query_desc){.sort = "label", .descending = true}, "450213");
    expect_rows(*state, (ms_query_desc){.sort = "NORMAL.x"}, "015243");
    expect_rows(*state, (ms_query_desc){.sort = "NORMAL.x", .descending = true}, "420153");
    expect_rows(*state, (ms_query_desc){.sort = "length(NORMAL)"}, "201453");
    expect_rows(*state, (ms_query_desc){.sort = "corners[0]", .descending = true}, "415032");
    expect_rows(*state, (ms_query_desc){.filter = "row < 3", .sort = "NORMAL.y"}, "120");
}

static void every_component_has_a_term(void **state) {
    static const char *const terms[] = {"NORMAL.x",   "label", "\"grey level\"",
                                        "corners[0]", "$4",    "inf"};
    for (size_t i = 0; i < COUNT_OF(terms); i++) {
        char text[64];
        assert_string_equal(ms_table_term(*state, i, 0, text, sizeof text), terms[i]);
        assert_true(ms_table_query_check(*state, &(ms_query_desc){.sort = text}, NULL));
    }
}

enum { RANDOM_ROWS = 3000 };

/* The later half of the rows repeats the earlier, so that there are ties. */
static ms_table *random_table(ms_type type, uint64_t seed) {
    ms_table *table = table_create(NULL, "random", RANDOM_ROWS, 1, NULL);
    assert_non_null(table);
    uint8_t *bytes = arena_alloc(table->owner, RANDOM_ROWS, type_size(type));
    size_t half = RANDOM_ROWS / 2 * type_size(type);
    for (size_t i = 0; i < half; i++) {
        bytes[i] = bytes[half + i] = (uint8_t)random_next(&seed);
    }
    table->columns[0] = (column){.info = {.name = "v", .type = type, .components = 1},
                                 .data = bytes,
                                 .stride = type_size(type)};
    return table;
}

static void expect_sorted(const ms_table *table, bool descending) {
    ms_rows rows;
    ms_query_desc desc = {.sort = "v", .descending = descending};
    assert_true(ms_table_query(table, &desc, &rows, NULL));
    assert_int_equal(rows.count, RANDOM_ROWS);
    for (size_t i = 1; i < rows.count; i++) {
        double a = ms_table_value(table, rows.items[i - 1], 0, 0, false);
        double b = ms_table_value(table, rows.items[i], 0, 0, false);
        if (a == b || (isnan(a) && isnan(b))) {
            assert_true(rows.items[i - 1] < rows.items[i]);
        } else {
            assert_true(isnan(b) || (descending ? a > b : a < b));
        }
    }
    ms_rows_free(&rows);
}

static void random_bits_of_every_type_sort(void **state) {
    (void)state;
    for (ms_type type = MS_I8; type <= MS_F64; type++) {
        ms_table *table = random_table(type, type);
        expect_sorted(table, false);
        expect_sorted(table, true);
        ms_table_release(table);
    }
}

static void bins_hold_what_their_edges_say(void **state) {
    (void)state;
    for (ms_type type = MS_I8; type <= MS_F64; type++) {
        ms_table *table = random_table(type, 100 + type);
        ms_histogram histogram;
        assert_true(ms_table_histogram(table, "v", NULL, &histogram, NULL));
        uint64_t total = histogram.range.non_finite;
        for (size_t bin = 0; bin < histogram.bins; bin++) {
            uint64_t count = 0;
            for (size_t row = 0; row < RANDOM_ROWS; row++) {
                double value = ms_table_value(table, row, 0, 0, false);
                double upper = histogram.edges[bin + 1];
                count += value >= histogram.edges[bin] &&
                         (bin + 1 == histogram.bins ? value <= upper : value < upper);
            }
            assert_int_equal(histogram.counts[bin], count);
            total += count;
        }
        assert_int_equal(total, RANDOM_ROWS);
        ms_table_release(table);
    }
}

static void histograms_follow_the_filter(void **state) {
    ms_histogram histogram;
    ms_query_desc desc = {.filter = "label < 10"};
    assert_true(ms_table_histogram(*state, "label", &desc, &histogram, NULL));
    const uint64_t counts[] = {1, 0, 0, 1, 0, 0, 0, 2};
    assert_int_equal(histogram.bins, COUNT_OF(counts));
    assert_memory_equal(histogram.counts, counts, sizeof counts);
    assert_near(histogram.mean, 17 / 4.0, 1e-12);

    assert_true(ms_table_histogram(*state, "NORMAL.z", NULL, &histogram, NULL));
    assert_int_equal(histogram.bins, 1);
    assert_int_equal(histogram.counts[0], 6);
    assert_true(ms_table_histogram(*state, "corners", NULL, &histogram, NULL));
    assert_int_equal(histogram.range.finite, COUNT_OF(corners));
}

static void ranges_skip_non_finite_values(void **state) {
    ms_range ranges[4];
    ms_table_column_ranges(*state, 0, false, ranges, 4);
    assert_true(ranges[0].min == 0 && ranges[0].max == 3 && ranges[0].non_finite == 1);
    assert_true(ranges[1].min == -2 && ranges[1].max == 4 && ranges[1].finite == 5);
    assert_int_equal(ranges[3].finite, 0);
    ms_table_column_ranges(*state, 2, true, ranges, 1);
    assert_true(ranges[0].min == 0 && ranges[0].max == 1);
}

static bool count_down(void *user, const char *step, double fraction) {
    (void)step;
    assert_true(fraction >= 0 && fraction <= 1);
    return (*(int *)user)-- > 0;
}

static void a_query_can_be_cancelled_at_each_report(void **state) {
    int cancelled = 0;
    for (bool done = false; !done; cancelled += !done) {
        int allowed = cancelled;
        ms_query_desc desc = {.sort = "length(NORMAL)", .progress = {count_down, &allowed}};
        ms_rows rows;
        ms_error error;
        done = ms_table_query(*state, &desc, &rows, &error);
        assert_true(done ? rows.count == 6 : error.code == MS_ERROR_CANCELLED && !rows.items);
        ms_rows_free(&rows);
    }
    assert_true(cancelled > 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(filters_choose_rows),
        cmocka_unit_test(mistakes_are_explained),
        cmocka_unit_test(sorting_is_stable_with_nan_last),
        cmocka_unit_test(every_component_has_a_term),
        cmocka_unit_test(random_bits_of_every_type_sort),
        cmocka_unit_test(bins_hold_what_their_edges_say),
        cmocka_unit_test(histograms_follow_the_filter),
        cmocka_unit_test(ranges_skip_non_finite_values),
        cmocka_unit_test(a_query_can_be_cancelled_at_each_report),
    };
    return cmocka_run_group_tests(tests, make_table, drop_table);
}
