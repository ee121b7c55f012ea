/* Capture, probe and diagnosis. */
#include "support/glsl.h"

#include <stdio.h>

#define AT(position)                                                                               \
    GLSL "in vec3 p; uniform mat4 MVP, mine; void main() { gl_Position = " position "; }"

static void capture_has_outputs_of_every_shape(void **state) {
    ms_scene *scene = GLSL_SCENE(
        NULL,
        "#version 400\n#define OUT out\nconst int N = 2; in vec3 p; struct S { float a; vec2 b; "
        "};\n"
        "OUT float list[N + 1]; out mat2 matrix; flat out uvec2 ids; out S s; out Block { vec3 "
        "inner; } block;\n"
        "flat out double exact; out float never;\n#ifdef ABSENT\nout float absent;\n#endif\n"
        "void main() { gl_Position = vec4(2 * p, 1); gl_PointSize = 3; list = float[](1, 2, p.x); "
        "matrix = mat2(5, 6, 7, 8);"
        "ids = uvec2(gl_VertexID, 4000000000u); s = S(9, p.xy); block.inner = p; exact = 0.1lf; }",
        WHITE_FRAGMENT);
    const ms_table *table = glsl_capture(*state, scene);
    assert_int_equal(ms_table_describe(table)->rows, 4);
    assert_near(cell_value(table, "gl_PointSize", 0, 0), 3, 0);
    assert_near(cell_value(table, "list", 3, 2), -1, 0);
    assert_near(cell_value(table, "matrix", 1, 2), 7, 0);
    assert_near(cell_value(table, "ids", 3, 0), 3, 0);
    assert_near(cell_value(table, "ids", 3, 1), 4e9, 0);
    assert_near(cell_value(table, "s.b", 2, 1), 1, 0);
    assert_near(cell_value(table, "Block.inner", 1, 1), -1, 0);
    assert_near(cell_value(table, "exact", 2, 0), 0.1, 0);
    assert_int_equal(ms_table_find_column(table, "absent"), -1);
    assert_true(ms_table_row_flags(table, 0) & MS_ROW_CLIPPED);
    ms_scene_destroy(scene);
}

static void capture_has_legacy_varyings(void **state) {
    ms_scene *scene =
        GLSL_SCENE(NULL,
                   "varying vec3 n; void main() { n = gl_Normal; gl_TexCoord[1] = "
                   "gl_MultiTexCoord0; gl_FrontColor = vec4(0.25); gl_Position = gl_Vertex; }",
                   "void main() { gl_FragColor = gl_Color; }");
    const ms_table *table = glsl_capture(*state, scene);
    assert_near(cell_value(table, "n", 0, 2), 1, 0);
    assert_near(cell_value(table, "gl_TexCoord[1]", 2, 1), 1, 0);
    assert_near(cell_value(table, "gl_FrontColor", 2, 1), 0.25, 0);
    assert_near(cell_value(PROBE_MIDDLE(*state, scene)->inputs, "gl_Color", 0, 0), 0.25, 1e-6);
    ms_scene_destroy(scene);
}

static void capture_follows_geometry_and_tessellation(void **state) {
    ms_scene *scene = GLSL_SCENE(
        NULL, AT("vec4(p, 1)"), WHITE_FRAGMENT,
        GLSL "layout(points) in; layout(line_strip, max_vertices = 4) out; out float step;"
             "void main() { for (int i = 0; i < 4; i++) { step = i; gl_Position = "
             "gl_in[0].gl_Position; EmitVertex(); } }");
    const ms_table *table = glsl_capture(*state, scene);
    assert_int_equal(ms_table_describe(table)->rows, 4 * 3 * 2);
    assert_near(cell_value(table, "step", 23, 0), 3, 0);
    ms_scene_destroy(scene);

    scene = GLSL_SCENE(
        NULL, AT("vec4(p, 1)"), WHITE_FRAGMENT,
        .tese = "#version 400\nlayout(triangles) in; out vec3 weights;"
                "void main() { weights = gl_TessCoord; gl_Position = mat3x4(gl_in[0].gl_Position, "
                "gl_in[1].gl_Position, gl_in[2].gl_Position) * weights; }");
    assert_int_equal(ms_table_describe(glsl_capture(*state, scene))->rows, 6);
    assert_int_equal(glsl_probe(*state, scene, (ms_probe_desc){.x = 10, .y = 10})->primitive, 1);
    ms_scene_destroy(scene);
}

static void probe_gives_place_inputs_and_unclamped_colour(void **state) {
    ms_scene *scene = GLSL_SCENE(
        NULL,
        GLSL "in vec3 aPos; uniform mat4 MVP; out vec3 at; out mat4 big, bigger; flat out int id;"
             "void main() { at = aPos; big = mat4(2); bigger = mat4(3); id = -4; gl_Position = MVP "
             "* vec4(aPos, 1); }",
        GLSL "in vec3 at; in mat4 big, bigger; flat in int id; in float unwritten; layout(location "
             "= 1) out vec4 extra;"
             "layout(location = 0) out vec3 o; void main() { extra = vec4(9); o = vec3(-2, "
             "gl_FragCoord.xy); }");
    double point[3];
    studio_point(11, 8, point);
    const ms_probe *probe = glsl_probe(*state, scene, (ms_probe_desc){.x = 11, .y = 8});
    assert_int_equal(probe->primitive, 1);
    assert_memory_equal(probe->vertices, ((uint32_t[]){0, 2, 3}), 3 * sizeof(uint32_t));
    assert_int_equal(probe->nearest_vertex, 3);
    assert_near(probe->nearest_distance,
                hypot(point[0] + 1, point[1] - 1) * 32.5 / (3 * tan(M_PI / 8)), 1e-3);
    assert_numbers(probe->color, 0, -2, 11.5, 56.5, 1);
    assert_numbers(probe->position, 1e-5, point[0], point[1], 0);
    assert_near(cell_value(probe->inputs, "at", 0, 0), point[0], 1e-3);
    assert_near(cell_value(probe->inputs, "bigger", 0, 15), 3, 1e-6);
    assert_near(cell_value(probe->inputs, "id", 0, 0), -4, 0);
    assert_false(glsl_probe(*state, scene, (ms_probe_desc){.x = 1, .y = 1})->hit);
    ms_view view = studio_view();
    assert_false(ms_renderer_probe(*state, scene, &view, &(ms_probe_desc){.x = STUDIO_SIDE},
                                   &(ms_probe){0}, NULL));
    ms_scene_destroy(scene);
}

static void probe_takes_over_any_way_of_writing_a_colour(void **state) {
    static const char *const fragments[] = {
        "void main() { gl_FragData[0] = vec4(2); }",
        "#define TWO 2\nvoid main() { gl_FragColor = vec4(TWO); return; }",
        GLSL "out vec4 pc;\n#define gl_FragColor pc\nvoid main() { gl_FragColor = vec4(2); }",
        GLSL "#define RESULT layout(location = 0) out vec4\nRESULT c[2]; void main(void) { c[0] = "
             "vec4(2); c[1] = vec4(0); }",
        GLSL "layout(origin_upper_left) in vec4 gl_FragCoord; out vec4 o; void main() { o = "
             "vec4(gl_FragCoord.y - 18.5); }"};
    for (size_t i = 0; i < sizeof fragments / sizeof *fragments; i++) {
        ms_scene *scene = GLSL_SCENE(NULL, PLAIN_VERTEX, fragments[i]);
        assert_numbers(glsl_probe(*state, scene, (ms_probe_desc){.x = 30, .y = 20})->color, 0, 2, 2,
                       2, 2);
        ms_scene_destroy(scene);
    }
}

static void probe_respects_discard_depth_and_moved_geometry(void **state) {
    ms_error error = {0};
    ms_scene *scene =
        GLSL_SCENE(NULL, AT("MVP * vec4(p + vec3(0, 0, 0.25), 1)"),
                   GLSL "uniform mat4 model; out vec4 o; void main() { if (model[3].z > 0 && "
                        "gl_FragCoord.x < 32) discard; o = vec4(1); }");
    assert_ok(ms_scene_add_object(scene, studio_quad(), &error) == 1, &error);
    scene_put(scene, "objects/0/position", 0, 0, 0.5);
    const ms_probe *probe = glsl_probe(*state, scene, (ms_probe_desc){.x = 40, .y = 32});
    assert_int_equal(probe->part.object, 0);
    assert_near(probe->position[2], 0.75, 1e-5);
    probe = glsl_probe(*state, scene, (ms_probe_desc){.x = 20, .y = 32});
    assert_int_equal(probe->part.object, 1);
    assert_near(probe->position[2], 0.25, 1e-5);
    ms_scene_destroy(scene);
}

static void probe_finds_the_mesh_under_a_shader_with_no_camera(void **state) {
    ms_scene *scene = GLSL_SCENE(NULL, AT("vec4(p, 2)"), WHITE_FRAGMENT);
    assert_numbers(glsl_probe(*state, scene, (ms_probe_desc){.x = 40, .y = 22})->position, 1e-5,
                   8 * 4 / 65.0, 10 * 4 / 65.0, 0);
    ms_scene_destroy(scene);
}

/* The primitive that a probe names must hold the position that it gives. */
static void assert_probes_agree(ms_renderer *renderer, const ms_scene *scene) {
    ms_table *vertices = ms_model_vertex_table(ms_scene_model(scene, 0), 0, "POSITION", NULL);
    uint64_t seed = 7;
    size_t hits = 0;
    for (int i = 0; i < 8; i++) {
        const ms_probe *probe = glsl_probe(renderer, scene,
                                           (ms_probe_desc){.x = 14 + (int)random_below(&seed, 37),
                                                           .y = 14 + (int)random_below(&seed, 37)});
        hits += probe->hit;
        for (size_t axis = 0; axis < 3 && probe->hit; axis++) {
            double low = INFINITY;
            double high = -INFINITY;
            for (size_t corner = 0; corner < probe->vertex_count; corner++) {
                low = fmin(low, ms_table_value(vertices, probe->vertices[corner], 0, axis, true));
                high = fmax(high, ms_table_value(vertices, probe->vertices[corner], 0, axis, true));
            }
            assert_near(probe->position[axis], (low + high) / 2, (high - low) / 2 + 2e-3);
        }
    }
    assert_true(hits >= 2);
    ms_table_release(vertices);
}

static void probe_numbers_the_meshs_own_primitives(void **state) {
    const char *flawed = scratch_text(
        "flawed.obj",
        "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nv nan 0 0\nf 1 2 9\nf 1 2 5\nf 1 2 3\nf 1 3 4\n");
    const char *const inputs[] = {"builtin:color-cube", "builtin:strips:9x9",
                                  "builtin:sphere:300x200", flawed};
    for (size_t i = 0; i < sizeof inputs / sizeof *inputs; i++) {
        ms_scene *scene = studio_scene(inputs[i]);
        scene_put(scene, "camera/eye", 1, 2, 2.5);
        assert_probes_agree(*state, scene);
        scene_put_text(scene, "shader", SOURCE_DIR "/samples/shaders/edges");
        assert_probes_agree(*state, scene);
        ms_scene_destroy(scene);
    }
}

static void a_pick_reaches_nearby_points(void **state) {
    ms_scene *scene = studio_scene(scratch_text("cloud.obj", "v -1 0 0\nv 0 0 0\nv 1 1 0\n"));
    assert_false(glsl_probe(*state, scene, (ms_probe_desc){.x = 39, .y = 32})->hit);
    const ms_probe *probe =
        glsl_probe(*state, scene, (ms_probe_desc){.x = 39, .y = 32, .pick_radius = 6});
    assert_true(probe->hit);
    assert_int_equal(probe->nearest_vertex, 1);
    assert_near(probe->nearest_distance, 7, 1e-3);
    assert_numbers(probe->position, 1e-5, 0, 0, 0);
    ms_scene_destroy(scene);
}

static void assert_diagnosis(ms_renderer *renderer, const ms_scene *scene, const char *code,
                             const char *words) {
    ms_error error = {0};
    ms_view view = studio_view();
    ms_findings *findings = ms_renderer_diagnose(renderer, scene, &view, &error);
    assert_ok(findings, &error);
    if (code) {
        assert_contains(message_with(findings, code)->message, words);
    }
    assert_int_equal(ms_findings_count(findings), code != NULL);
    ms_findings_destroy(findings);
}

static void diagnosis_says_why_nothing_shows(void **state) {
    static const char *const cases[][4] = {
        {AT("MVP * vec4(p, 1)"), "o = vec4(1)", NULL, NULL},
        {AT("vec4(p + vec3(5, 0, 0), 1)"), "o = vec4(1)", "outside-clip-volume", "right"},
        {AT("vec4(p.xy, 2, 1)"), "o = vec4(1)", "outside-clip-volume", "far plane"},
        {AT("vec4(p, -1)"), "o = vec4(1)", "w-not-positive", "w"},
        {AT("mat4(0) * vec4(p, 1)"), "o = vec4(1)", "zero-matrix", "zero"},
        {AT("vec4(p / p.z, 1)"), "o = vec4(1)", "non-finite-position", "all"},
        {AT("vec4(p.x, 0, 0, 1)"), "o = vec4(1)", "no-area", "area"},
        {AT("vec4(p * 1e-4 + 0.01, 1)"), "o = vec4(1)", "too-small", "pixels"},
        {GLSL "void main() {}", "o = vec4(1)", "no-position", "gl_Position"},
        {AT("vec4(p, 1)"), "discard", "all-discarded", "discard"},
        {AT("vec4(p, 1)"), "o = vec4(1, 1, 1, 0)", "alpha-zero", "alpha"},
        {AT("vec4(p, 1)"), "o = vec4(0, 0, 0, 1)", "all-black", "black"},
        {AT("vec4(p, 1)"), "o = vec4(sqrt(gl_FragCoord.x - 30))", "non-finite-color", "some"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char fragment[256];
        snprintf(fragment, sizeof fragment, GLSL "out vec4 o; void main() { %s; }", cases[i][1]);
        ms_scene *scene = GLSL_SCENE(NULL, cases[i][0], fragment);
        assert_diagnosis(*state, scene, cases[i][2], cases[i][3]);
        ms_scene_destroy(scene);
    }
    ms_scene *scene = GLSL_SCENE(NULL, AT("MVP * mine * vec4(p, 1)"), WHITE_FRAGMENT);
    scene_put_text(scene, "draw/cull", "front");
    assert_diagnosis(*state, scene, "all-culled", "culled");
    scene_put_text(scene, "draw/front_face", "cw");
    assert_diagnosis(*state, scene, NULL, NULL);
    scene_put(scene, "uniforms/mine", 0);
    assert_diagnosis(*state, scene, "zero-matrix", "mine");
    ms_scene_destroy(scene);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(capture_has_outputs_of_every_shape),
        cmocka_unit_test(capture_has_legacy_varyings),
        cmocka_unit_test(capture_follows_geometry_and_tessellation),
        cmocka_unit_test(probe_gives_place_inputs_and_unclamped_colour),
        cmocka_unit_test(probe_takes_over_any_way_of_writing_a_colour),
        cmocka_unit_test(probe_respects_discard_depth_and_moved_geometry),
        cmocka_unit_test(probe_finds_the_mesh_under_a_shader_with_no_camera),
        cmocka_unit_test(probe_numbers_the_meshs_own_primitives),
        cmocka_unit_test(a_pick_reaches_nearby_points),
        cmocka_unit_test(diagnosis_says_why_nothing_shows)};
    return cmocka_run_group_tests_name("compatibility", tests, studio_open, glsl_close) +
           cmocka_run_group_tests_name("core", tests, studio_open_core, glsl_close);
}
