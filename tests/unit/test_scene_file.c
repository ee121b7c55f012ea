#include "base/text.h"
#include "scene/scene.h"
#include "support/scenes.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static ms_error refusal_of(const char *text) {
    ms_error error;
    assert_null(ms_scene_open(scratch_text("bad.scope.json", text), &error));
    assert_contains(error.file, "bad.scope.json");
    return error;
}

static void names_the_line_and_the_cause(void **state) {
    (void)state;
    static const struct {
        const char *text;
        uint64_t line;
        const char *cause;
    } cases[] = {{"{\"meshscope\": 1,\n\n \"shader\": }", 3, "invalid JSON"},
                 {"[1]", 1, "not a meshscope scene"},
                 {"{\"meshscope\": 1, \"x\": \"],\\\"\",\n\"lights\": [{},\n{\"inner\": "
                  "1,\n\"type\": \"area\"}]}",
                  4, "lights/1/type"},
                 {"{\"meshscope\": 1,\r\"camera\": {\"eye\": [1, 2]}}", 2, "3 numbers"},
                 {"{\"meshscope\": 1,\n\"objects\": [\n{\"scale\": 2}]}", 3, "no \"model\""},
                 {"{\"meshscope\": 1,\n\"objects\": {}}", 2, "a list"},
                 {"{\"meshscope\": 1,\n\"ambient\": \"red\"}", 2, "numbers"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ms_error error = refusal_of(cases[i].text);
        assert_int_equal(error.code, MS_ERROR_PARSE);
        assert_int_equal(error.place.at, cases[i].line);
        assert_contains(error.message, cases[i].cause);
    }
}

static void refuses_a_newer_version_by_name(void **state) {
    (void)state;
    ms_error error = refusal_of("{\"camera\": \"of the future\", \"meshscope\": 2}");
    assert_int_equal(error.code, MS_ERROR_UNSUPPORTED);
    assert_contains(error.message, "version 2");
}

static json_t *saved_json(const ms_scene *scene, const char *path) {
    ms_error error;
    assert_ok(ms_scene_save(scene, path, &error), &error);
    json_t *saved = json_load_file(path, 0, NULL);
    assert_non_null(saved);
    return saved;
}

static void warns_of_unknown_keys_and_keeps_them(void **state) {
    (void)state;
    const char *text =
        "{\"meshscope\": 1, \"notes\": {\"by\": [null, 1.0, 9007199254740993, \"\\u0007é\"]},\n"
        "\"objects\": [{\"model\": \"builtin:cube\", \"postion\": [1, 2, 3]}]}";
    ms_scene *scene = scene_opened(scratch_text("odd.scope.json", text));
    assert_int_equal(ms_findings_count(ms_scene_warnings(scene)), 2);
    const ms_finding *slip = ms_findings_at(ms_scene_warnings(scene), 1);
    assert_contains(slip->message, "did you mean \"position\"");
    assert_int_equal(slip->place.at, 2);
    json_t *original = json_loads(text, 0, NULL);
    json_t *saved = saved_json(scene, scratch_path("again.scope.json"));
    assert_true(json_equal(original, saved));
    json_decref(original);
    json_decref(saved);
    ms_scene_destroy(scene);
}

static void saves_paths_relative_to_the_file(void **state) {
    (void)state;
    ms_scene *scene = scene_opened(scratch_text("work/models/a.obj", "v 1 2 3\n"));
    scene_put_text(scene, "shader",
                   KEY("%s,%s", scratch_path("work/a.vert"), scratch_path("work/scenes/a.frag")));
    scene_put_text(scene, "compare_shader", scratch_path("work/scenes/toon"));
    scene_put_text(scene, "objects/0/shader", "toon");
    json_t *saved = saved_json(scene, scratch_path("work/scenes/s.scope.json"));
    const json_t *object = json_array_get(json_object_get(saved, "objects"), 0);
    assert_string_equal(json_string_value(json_object_get(object, "model")), "../models/a.obj");
    assert_string_equal(json_string_value(json_object_get(object, "shader")), "toon");
    assert_string_equal(json_string_value(json_object_get(saved, "shader")), "../a.vert,a.frag");
    assert_string_equal(json_string_value(json_object_get(saved, "compare_shader")), "./toon");
    json_decref(saved);

    /* From a linked folder, ".." leads out of the link's target. */
    assert_int_equal(symlink(scratch_path("work/scenes"), scratch_path("shortcut")), 0);
    json_decref(saved_json(scene, scratch_path("shortcut/linked.scope.json")));
    ms_scene_destroy(scene);
    ms_scene_destroy(scene_opened(scratch_path("shortcut/linked.scope.json")));

    assert_int_equal(rename(scratch_path("work"), scratch_path("elsewhere")), 0);
    scene = scene_opened(scratch_path("elsewhere/scenes/s.scope.json"));
    assert_vector(ms_scene_bounds(scene).max, 1, 2, 3);
    ms_scene_destroy(scene);
}

static double random_number(uint64_t *seed, const field *self) {
    static const double unusual[] = {NAN, INFINITY, -INFINITY, -0.0, 1e300, 5e-324};
    if (self->non_finite && random_below(seed, 4) == 0) {
        return unusual[random_below(seed, COUNT_OF(unusual))];
    }
    if (self->kind == FIELD_SWITCH) {
        return random_below(seed, 2);
    }
    double value = self->low < self->high || self->whole
                       ? random_between(seed, self->low, self->high)
                       : random_between(seed, -1, 1) * pow(10, random_between(seed, -12, 12));
    return self->whole ? floor(value) : value;
}

static scene_key random_text(uint64_t *seed, const field *self) {
    static const char *const names[] = {"plain", "é 😀",       "\"quoted\"",
                                        "<b>=1", "tab\t\x01", "lights[0].x"};
    if (self && self->choices) {
        const char *choice = self->choices;
        for (uint32_t skip = random_below(seed, 8); skip > 0 && strchr(choice, '|'); skip--) {
            choice = strchr(choice, '|') + 1;
        }
        return make_key("%.*s", (int)strcspn(choice, "|"), choice);
    }
    const char *name = names[random_below(seed, COUNT_OF(names))];
    return make_key(
        "%s", self && self->kind > FIELD_TEXT && self->kind != FIELD_FILE_OR_NAME
                  ? scratch_path(KEY("%s/%s", random_below(seed, 2) ? "here" : "there/deep", name))
                  : name);
}

/* What was set, to be looked up again by key rather than trusted to ms_scene_equal. */
typedef struct setting {
    scene_key key, text;
    double numbers[16];
    size_t count;
} setting;

typedef struct random_scene {
    ms_scene *scene;
    uint64_t seed;
    setting settings[2000];
    size_t count;
} random_scene;

static void set_at_random(random_scene *job, const field *self, const char *key) {
    setting *next = &job->settings[job->count++];
    assert_true(job->count < COUNT_OF(job->settings));
    *next = (setting){.key = make_key("%s", key)};
    ms_error error;
    if (field_is_text(self)) {
        next->text = random_text(&job->seed, self);
        assert_ok(ms_scene_set_text(job->scene, key, next->text.text, &error), &error);
        return;
    }
    next->count = self->kind == FIELD_SWITCH ? 1 : self->count;
    next->count += next->count == 0 ? random_below(&job->seed, 17) : 0;
    for (size_t i = 0; i < next->count; i++) {
        next->numbers[i] = random_number(&job->seed, self);
    }
    assert_ok(ms_scene_set_numbers(job->scene, key, next->numbers, next->count, &error), &error);
}

static void fill_at_random(random_scene *job, const field *self, const char *key) {
    if (self->kind >= FIELD_NUMBERS) {
        set_at_random(job, self, key);
    }
    for (const field *child = self->item; self->kind == FIELD_GROUP && child->name; child++) {
        if (child->required || random_below(&job->seed, 3) > 0) {
            fill_at_random(job, child, KEY("%s%s%s", key, key[0] ? "/" : "", child->name));
        }
    }
    bool has_items = self->kind == FIELD_LIST || self->kind == FIELD_MAP;
    for (size_t i = has_items ? random_below(&job->seed, 4) : 0; i > 0; i--) {
        size_t position = i;
        assert_true(self->kind == FIELD_MAP || scene_append(job->scene, key, &position, NULL));
        fill_at_random(job, self->item,
                       KEY("%s/%zu%s", key, position,
                           self->kind == FIELD_MAP ? random_text(&job->seed, NULL).text : ""));
    }
}

static void assert_has_setting(const ms_scene *scene, const setting *wanted) {
    double numbers[16];
    assert_true(ms_scene_has(scene, wanted->key.text));
    assert_string_equal(ms_scene_text(scene, wanted->key.text), wanted->text.text);
    assert_int_equal(ms_scene_numbers(scene, wanted->key.text, numbers, 16), wanted->count);
    for (size_t i = 0; i < wanted->count; i++) {
        double number = wanted->numbers[i];
        assert_true(isnan(number) ? isnan(numbers[i])
                                  : numbers[i] == number && signbit(numbers[i]) == signbit(number));
    }
}

static void random_scenes_survive_saving(void **state) {
    (void)state;
    static random_scene job;
    for (uint64_t seed = 1; seed <= 100; seed++) {
        ms_error error;
        job.scene = ms_scene_create(&error);
        job.seed = seed;
        job.count = 0;
        fill_at_random(&job, schema_root(), "");
        const char *path = scratch_path(KEY("here/%d.scope.json", (int)seed));
        assert_ok(ms_scene_save(job.scene, path, &error), &error);
        ms_scene *again = ms_scene_open(path, &error);
        assert_ok(again, &error);
        for (size_t i = 0; i < job.count; i++) {
            assert_has_setting(again, &job.settings[i]);
        }
        assert_true(ms_scene_equal(job.scene, again));
        assert_int_equal(ms_findings_count(ms_scene_warnings(again)), 0);
        ms_scene_destroy(again);
        ms_scene_destroy(job.scene);
    }
}

static void assert_documented(const field *self, const char *manual) {
    for (const field *child = self->item; self->kind == FIELD_GROUP && child->name; child++) {
        assert_contains(manual, KEY("`%s`", child->name));
        assert_documented(child, manual);
    }
    if (self->kind == FIELD_LIST || self->kind == FIELD_MAP) {
        assert_documented(self->item, manual);
    }
}

static void the_manual_names_every_key(void **state) {
    (void)state;
    char *manual = ms_file_read_text(SOURCE_DIR "/docs/scene-file.md", NULL);
    assert_documented(schema_root(), manual);
    free(manual);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(names_the_line_and_the_cause),
                                       cmocka_unit_test(refuses_a_newer_version_by_name),
                                       cmocka_unit_test(warns_of_unknown_keys_and_keeps_them),
                                       cmocka_unit_test(saves_paths_relative_to_the_file),
                                       cmocka_unit_test(random_scenes_survive_saving),
                                       cmocka_unit_test(the_manual_names_every_key)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
