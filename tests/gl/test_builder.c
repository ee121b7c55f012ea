#include "support/studio.h"

#include <GL/glew.h>
#include <meshscope/builder.h>

enum { SIDE = 8 };

/* A host with its own target and program. */
typedef struct host {
    GLuint framebuffer, target, program;
    ms_builder *builder;
} host;

static void attach(GLuint program, GLenum stage, const char *source) {
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

static host open_host(void) {
    host self = {.program = glCreateProgram(), .builder = ms_builder_create(NULL)};
    attach(self.program, GL_VERTEX_SHADER,
           "#version 330 core\nlayout(location = 3) in vec3 aPos;\nlayout(location = 0) in vec3 "
           "in_Color;\n"
           "out vec3 tint;\nvoid main() { tint = in_Color; gl_Position = vec4(aPos, 1.0); }\n");
    attach(self.program, GL_FRAGMENT_SHADER,
           "#version 330 core\nin vec3 tint;\nout vec4 color;\n"
           "void main() { color = vec4(tint, 1.0); }\n");
    glLinkProgram(self.program);
    glUseProgram(self.program);
    glGenRenderbuffers(1, &self.target);
    glBindRenderbuffer(GL_RENDERBUFFER, self.target);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, SIDE, SIDE);
    glGenFramebuffers(1, &self.framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, self.framebuffer);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, self.target);
    glViewport(0, 0, SIDE, SIDE);
    glEnable(GL_CULL_FACE);
    return self;
}

static void close_host(host *self) {
    ms_builder_destroy(self->builder);
    glUseProgram(0);
    glDeleteProgram(self->program);
    glDeleteFramebuffers(1, &self->framebuffer);
    glDeleteRenderbuffers(1, &self->target);
    assert_int_equal(glGetError(), GL_NO_ERROR);
}

/* How many pixels a draw fills in a channel. */
static int filled(ms_builder *builder, size_t channel) {
    ms_error error;
    uint8_t pixels[SIDE * SIDE][4];
    glClear(GL_COLOR_BUFFER_BIT);
    assert_ok(ms_builder_draw(builder, &error), &error);
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    int count = 0;
    for (int i = 0; i < SIDE * SIDE; i++) {
        count += pixels[i][channel] == 255;
    }
    return count;
}

/* Two red bars, each a quarter of the picture high. */
static void build_bars(ms_builder *builder, ms_topology topology) {
    bool zigzag = topology == MS_TRIANGLE_STRIP || topology == MS_QUAD_STRIP;
    ms_builder_begin(builder, topology);
    ms_builder_color(builder, 1, 0, 0);
    for (int bar = 0; bar < 2; bar++) {
        float bottom = bar ? 0.5F : -1;
        ms_builder_vertex(builder, -1, bottom + 0.5F, 0);
        ms_builder_vertex(builder, -1, bottom, 0);
        ms_builder_vertex(builder, 1, zigzag ? bottom + 0.5F : bottom, 0);
        ms_builder_vertex(builder, 1, zigzag ? bottom : bottom + 0.5F, 0);
        ms_builder_restart(builder);
    }
    assert_true(ms_builder_end(builder, NULL));
}

static void test_surfaces_draw_in_a_core_context(void **state) {
    (void)state;
    const ms_topology topologies[] = {MS_QUADS, MS_QUAD_STRIP, MS_TRIANGLE_STRIP, MS_TRIANGLE_FAN};
    host self = open_host();
    for (size_t i = 0; i < 4; i++) {
        build_bars(self.builder, topologies[i]);
        assert_int_equal(filled(self.builder, 0), SIDE * SIDE / 2);
        assert_int_equal(filled(self.builder, 1), 0);
    }
    close_host(&self);
}

static void test_points_and_lines_take_the_hosts_constant_colour(void **state) {
    (void)state;
    /* The centres of a square's corner pixels, five apart. */
    const float corners[4][2] = {
        {-0.625F, -0.625F}, {0.625F, -0.625F}, {0.625F, 0.625F}, {-0.625F, 0.625F}};
    const int pixels[] = {
        [MS_POINTS] = 4, [MS_LINES] = 10, [MS_LINE_STRIP] = 15, [MS_LINE_LOOP] = 20};
    host self = open_host();
    glVertexAttrib3f(0, 0, 0, 1);
    for (ms_topology topology = MS_POINTS; topology <= MS_LINE_LOOP; topology++) {
        ms_builder_begin(self.builder, topology);
        for (size_t i = 0; i < 4; i++) {
            ms_builder_vertex(self.builder, corners[i][0], corners[i][1], 0);
        }
        assert_true(ms_builder_end(self.builder, NULL));
        /* GL lets a driver draw a line with one pixel more or less. */
        assert_near(filled(self.builder, 2), pixels[topology], topology == MS_POINTS ? 0 : 2);
    }
    close_host(&self);
}

static void test_a_mapping_changes_the_picture_and_later_models(void **state) {
    (void)state;
    ms_error error;
    ms_mapping mapped;
    host self = open_host();
    build_bars(self.builder, MS_QUADS);
    ms_model *before = ms_builder_model(self.builder, NULL);
    assert_ok(ms_builder_map(self.builder, &mapped, &error), &error);
    assert_null(mapped.normal);
    assert_near(mapped.position[mapped.stride + 1], -1, 0);
    for (size_t i = 0; i < 4; i++) {
        mapped.color[i * mapped.stride + 1] = 1;
    }
    mapped.position[2] = 0.5F;
    assert_false(ms_builder_draw(self.builder, &error));
    assert_contains(error.message, "mapped");
    assert_ok(ms_builder_unmap(self.builder, &error), &error);
    assert_false(ms_builder_unmap(self.builder, NULL));
    assert_int_equal(filled(self.builder, 1), SIDE * SIDE / 4);
    ms_model *after = ms_builder_model(self.builder, NULL);
    assert_near(ms_model_mesh(before, 0)->bounds.max[2], 0, 0);
    assert_near(ms_model_mesh(after, 0)->bounds.max[2], 0.5, 0);
    ms_model_release(before);
    ms_model_release(after);

    assert_ok(ms_builder_map(self.builder, &mapped, &error), &error);
    build_bars(self.builder, MS_QUADS);
    assert_int_equal(filled(self.builder, 1), 0);
    close_host(&self);
}

static GLint integer(GLenum name) {
    GLint value;
    glGetIntegerv(name, &value);
    return value;
}

static void test_the_hosts_state_is_kept(void **state) {
    (void)state;
    host self = open_host();
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glEnable(GL_PRIMITIVE_RESTART);
    glPrimitiveRestartIndex(2);
    build_bars(self.builder, MS_QUADS);
    assert_int_equal(filled(self.builder, 0), SIDE * SIDE / 2);
    assert_int_equal(integer(GL_VERTEX_ARRAY_BINDING), array);
    assert_int_equal(integer(GL_ARRAY_BUFFER_BINDING), 0);
    assert_int_equal(integer(GL_PRIMITIVE_RESTART_INDEX), 2);
    assert_true(glIsEnabled(GL_PRIMITIVE_RESTART));
    glDeleteVertexArrays(1, &array);

    ms_error error;
    glUseProgram(0);
    assert_false(ms_builder_draw(self.builder, &error));
    assert_contains(error.message, "program in use");
    close_host(&self);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_surfaces_draw_in_a_core_context),
        cmocka_unit_test(test_points_and_lines_take_the_hosts_constant_colour),
        cmocka_unit_test(test_a_mapping_changes_the_picture_and_later_models),
        cmocka_unit_test(test_the_hosts_state_is_kept),
    };
    return cmocka_run_group_tests(tests, studio_open_core, studio_close);
}
