/* Every sample, cut short at many lengths and cancelled at every step. */
#include "base/text.h"
#include "support/support.h"

#include <glob.h>
#include <meshscope/report.h>

enum { EVERY_BYTE_TO = 100, SPREAD_CUTS = 40 };

static void read_every_table(const ms_model *model) {
    FILE *nowhere = fopen("/dev/null", "w");
    for (size_t i = 0; ms_model_file_table(model, i); i++) {
        const ms_table *table = ms_model_file_table(model, i);
        size_t rows = ms_table_describe(table)->rows;
        ms_error error;
        assert_ok(ms_table_dump(table, &(ms_dump_desc){.first_row = rows - size_min(rows, 3)},
                                nowhere, &error),
                  &error);
    }
    fclose(nowhere);
}

/* Either it opens whole enough to use, or the error names the file and a cause. */
static bool opens(const char *path) {
    ms_error error = {0};
    ms_scene *scene = ms_scene_open(path, &error);
    bool opened =
        scene &&
        ms_scene_update(scene, &(ms_update_desc){.allow_missing = ms_path_is_scene(path)}, &error);
    if (!opened) {
        assert_string_equal(error.file, path);
        assert_true(error.code != MS_OK && error.code != MS_ERROR_MEMORY && error.message[0]);
    } else if (ms_scene_model(scene, 0)) {
        read_every_table(ms_scene_model(scene, 0));
    }
    ms_scene_destroy(scene);
    return opened;
}

static glob_t samples(void) {
    glob_t found;
    assert_int_equal(glob(SOURCE_DIR "/samples/{*/*.{obj,ply,stl,glb,gltf},*.scope.json}",
                          GLOB_BRACE, NULL, &found),
                     0);
    assert_true(found.gl_pathc >= 8);
    return found;
}

static void cut_samples_open_or_say_why(void **state) {
    (void)state;
    glob_t found = samples();
    uint64_t seed = 1;
    for (size_t i = 0; i < found.gl_pathc; i++) {
        file_bytes bytes;
        assert_true(file_read(found.gl_pathv[i], UINT32_MAX, NULL, &bytes, NULL));
        const char *name = path_name(found.gl_pathv[i]);
        size_t refused = 0;
        for (size_t cut = 0; cut < EVERY_BYTE_TO + SPREAD_CUTS; cut++) {
            size_t size = cut < EVERY_BYTE_TO ? cut : random_below(&seed, (uint32_t)bytes.size);
            refused += !opens(scratch_bytes(name, bytes.data, size_min(size, bytes.size)));
        }
        assert_true(refused > 0);
        assert_true(opens(scratch_bytes(name, bytes.data, bytes.size)));
        free(bytes.data);
    }
    globfree(&found);
}

static bool count_down(void *user, const char *step, double fraction) {
    (void)step, (void)fraction;
    return (*(int *)user)-- > 0;
}

static void a_load_can_be_cancelled_at_every_step(void **state) {
    (void)state;
    glob_t found = samples();
    for (size_t i = 0; i < found.gl_pathc; i++) {
        ms_error error;
        ms_scene *scene = ms_scene_open(found.gl_pathv[i], &error);
        int steps = 0;
        int left = 0;
        ms_update_desc desc = {.decode_images = true, .progress = {count_down, &left}};
        while (!ms_scene_update(scene, &desc, &error)) {
            assert_int_equal(error.code, MS_ERROR_CANCELLED);
            left = ++steps;
        }
        assert_true(steps > 0 && ms_scene_totals(scene).vertices > 0);
        ms_scene_destroy(scene);
    }
    globfree(&found);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(cut_samples_open_or_say_why),
                                       cmocka_unit_test(a_load_can_be_cancelled_at_every_step)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
