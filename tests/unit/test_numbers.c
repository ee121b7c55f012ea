/* The C library's strtod and printf, in the C locale, are the independent readers here. */
#include "base/scalar.h"
#include "support/support.h"

#include <stdio.h>

static double scan_whole(const char *text) {
    double value = 0;
    if (!ms_number_parse(text, &value)) {
        fail_msg("\"%s\" was not read", text);
    }
    return value;
}

static void reads_the_usual_spellings(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"+1", 1},
                 {".5", 0.5},
                 {"5.", 5},
                 {"-1.5E+003", -1500},
                 {"1.25d2", 125},
                 {"2,25", 2.25},
                 {" 7\t", 7},
                 {"1e999", INFINITY},
                 {"1e-999", 0},
                 {"-INF", -INFINITY},
                 {"Infinity", INFINITY},
                 {"1.#INF00", INFINITY},
                 {"-1.#INF00e+000", -INFINITY},
                 {"0e999999999999", 0},
                 {"000000000000000000000000012", 12}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_true(scan_whole(cases[i].text) == cases[i].value);
    }
    static const char *const nans[] = {"nan", "-NaN", "-nan(ind)", "1.#QNAN0", "-1.#IND00", "NaNQ"};
    for (size_t i = 0; i < sizeof nans / sizeof *nans; i++) {
        assert_true(isnan(scan_whole(nans[i])));
    }
    assert_true(signbit(scan_whole("-0.0")));
}

static void refuses_what_is_no_number(void **state) {
    (void)state;
    static const char *const texts[] = {"",      "-",    ".",   "e5", "1e",
                                        "1.2.3", "0x10", "1 2", "1,", "nanny"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        double value = 9;
        assert_false(ms_number_parse(texts[i], &value));
        assert_true(value == 9);
    }
}

static void assert_rounds_as_libc(const char *text) {
    const char *end = text + strlen(text);
    double wide;
    float narrow;
    assert_ptr_equal(number_scan(text, end, &wide, NULL), end);
    assert_ptr_equal(number_scan_float(text, end, &narrow, NULL), end);
    if (wide != strtod(text, NULL) || narrow != strtof(text, NULL)) {
        fail_msg("%s was read as %a and %a", text, wide, narrow);
    }
}

static void rounds_correctly(void **state) {
    (void)state;
    uint64_t seed = 1;
    char text[1200];
    for (int i = 0; i < 50000; i++) {
        double value = random_between(&seed, -1, 1) * pow(10, random_between(&seed, -48, 42));
        snprintf(text, sizeof text, i % 2 ? "%.*e" : "%.*f", (int)random_below(&seed, 25), value);
        assert_rounds_as_libc(text);
        /* Near the middle of two floats, where rounding twice goes wrong. */
        float below = (float)random_between(&seed, 1, 1000);
        snprintf(text, sizeof text, "%.*g", 14 + i % 12,
                 ((double)below + nextafterf(below, 2000)) / 2);
        assert_rounds_as_libc(text);
    }
    snprintf(text, sizeof text, "9007199254740993.%01000d", 1);
    assert_rounds_as_libc(text);
    assert_rounds_as_libc("4.9e-324");
}

static const char *printed(double value, ms_type type, int precision) {
    static char text[MS_NUMBER_SIZE];
    size_t length = ms_number_format(value, type, precision, text);
    assert_int_equal(length, strlen(text));
    return text;
}

static void prints_the_fewest_digits(void **state) {
    (void)state;
    assert_string_equal(printed(0.1F, MS_F32, 0), "0.1");
    assert_string_equal(printed(0.1F, MS_F64, 0), "0.10000000149011612");
    assert_string_equal(printed(100000, MS_F32, 0), "100000");
    assert_string_equal(printed(-1e-9, MS_F32, 0), "-1e-09");
    assert_string_equal(printed(-0.0, MS_F32, 0), "-0");
    assert_string_equal(printed(half_to_float(0x2E66), MS_F16, 0), "0.1");
    assert_string_equal(printed(4294967295.0, MS_U32, 3), "4294967295");
    assert_string_equal(printed(3.14159, MS_F32, 3), "3.14");
    assert_string_equal(printed(-INFINITY, MS_F32, 0), "-inf");
    assert_string_equal(printed(-NAN, MS_F64, 0), "nan");
    uint64_t seed = 2;
    for (int i = 0; i < 50000; i++) {
        uint32_t bits = random_next(&seed);
        float value;
        memcpy(&value, &bits, sizeof value);
        assert_true(isnan(value) || strtof(printed(value, MS_F32, 0), NULL) == value);
    }
}

static void converts_halves(void **state) {
    (void)state;
    assert_true(half_to_float(0x3C00) == 1 && half_to_float(0xC000) == -2);
    assert_true(half_to_float(0x7BFF) == 65504 && half_to_float(1) == 0x1p-24F);
    assert_int_equal(half_from_double(1 + 0x1p-11), 0x3C00); /* a tie goes to the even one */
    assert_int_equal(half_from_double(65520), 0x7C00);
    for (uint32_t bits = 0; bits <= UINT16_MAX; bits++) {
        float value = half_to_float((uint16_t)bits);
        if (!isnan(value)) {
            assert_int_equal(half_from_double(strtod(printed(value, MS_F16, 0), NULL)), bits);
        }
    }
}

static void prints_counts_and_sizes(void **state) {
    (void)state;
    char text[MS_NUMBER_SIZE];
    assert_string_equal(ms_count_format(999, text), "999");
    assert_string_equal(ms_count_format(1234567, text), "1,234,567");
    assert_string_equal(ms_bytes_format(558400, text), "558 KB");
    assert_string_equal(ms_bytes_format(999999, text), "1 MB");
}

static void knows_what_a_type_holds(void **state) {
    (void)state;
    assert_true(scalar_fits(-128, MS_I8) && scalar_fits(255, MS_U8) && scalar_fits(NAN, MS_F16));
    assert_false(scalar_fits(128, MS_I8) || scalar_fits(-1, MS_U32) || scalar_fits(0.5, MS_I32));
    assert_false(scalar_fits(1e39, MS_F32) || scalar_fits(NAN, MS_U8) || scalar_fits(7e4, MS_F16));
    assert_true(scalar_normalize(-128, MS_I8) == -1 && scalar_normalize(51, MS_U8) == 0.2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_the_usual_spellings), cmocka_unit_test(refuses_what_is_no_number),
        cmocka_unit_test(rounds_correctly),          cmocka_unit_test(prints_the_fewest_digits),
        cmocka_unit_test(converts_halves),           cmocka_unit_test(prints_counts_and_sizes),
        cmocka_unit_test(knows_what_a_type_holds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
