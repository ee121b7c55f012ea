#include "mesh/equal_rows.h"
#include "support/support.h"

static uint32_t *firsts_of(const column *columns, size_t count, size_t rows) {
    ms_error error;
    uint32_t *first = first_equal_rows((row_set){columns, count, rows}, NULL, &error);
    assert_ok(first, &error);
    return first;
}

static void test_zeros_of_both_signs_are_equal_in_every_float_type(void **state) {
    (void)state;
    for (ms_type type = MS_F16; type <= MS_F64; type++) {
        const double values[] = {0.0, 1, -0.0, -1, NAN, NAN};
        uint8_t bytes[COUNT_OF(values)][9];
        for (size_t i = 0; i < COUNT_OF(values); i++) {
            scalar_write(bytes[i], type, values[i]);
        }
        column cells = {.info = {.type = type, .components = 1}, .data = bytes[0], .stride = 9};
        uint32_t *first = firsts_of(&cells, 1, COUNT_OF(values));
        assert_memory_equal(first, ((uint32_t[]){0, 1, 0, 3, 4, 4}), 6 * sizeof *first);
        free(first);
    }
}

static void test_an_integer_with_only_its_top_bit_is_not_zero(void **state) {
    (void)state;
    const int32_t values[] = {0, INT32_MIN};
    column cells = {
        .info = {.type = MS_I32, .components = 1}, .data = (const uint8_t *)values, .stride = 4};
    uint32_t *first = firsts_of(&cells, 1, 2);
    assert_int_equal(first[1], 1);
    free(first);
}

/* With 400,000 kinds of row, some 18 pairs are due to share a 32-bit hash. */
static void test_many_rows_with_colliding_hashes(void **state) {
    (void)state;
    enum { ROWS = 900000, KINDS = 500000 };
    uint64_t seed = 7;
    float *values = malloc(sizeof(float) * 2 * ROWS);
    uint32_t *expected = malloc(sizeof(uint32_t) * ROWS);
    uint32_t *seen_at = calloc(KINDS, sizeof *seen_at);
    if (!values || !expected || !seen_at) {
        abort();
    }
    for (uint32_t row = 0; row < ROWS; row++) {
        uint32_t kind = row % 10 == 0 ? 0 : random_below(&seed, KINDS);
        uint32_t thousands = kind / 1000;
        values[2 * row] = (float)(kind % 1000);
        values[2 * row + 1] = (float)thousands;
        seen_at[kind] = seen_at[kind] ? seen_at[kind] : row + 1;
        expected[row] = seen_at[kind] - 1;
    }
    column halves[] = {column_of_floats("a", values, 1), column_of_floats("b", values + 1, 1)};
    halves[0].stride = halves[1].stride = 2 * sizeof(float);
    uint32_t *first = firsts_of(halves, 2, ROWS);
    assert_true(memcmp(first, expected, sizeof(uint32_t) * ROWS) == 0);
    free(first);
    free(values);
    free(expected);
    free(seen_at);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_zeros_of_both_signs_are_equal_in_every_float_type),
        cmocka_unit_test(test_an_integer_with_only_its_top_bit_is_not_zero),
        cmocka_unit_test(test_many_rows_with_colliding_hashes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
