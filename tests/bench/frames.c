/* Prints the seconds for one 1280 by 720 frame of a model with POSITION and NORMAL: drawn by bare
 * GL with one diffuse light, drawn in full by the renderer, and drawn while dragging. */
#include "headless.h"
#include "timing.h"

#include <GL/glew.h>
#include <math.h>
#include <meshscope/renderer.h>
#include <unistd.h>

enum { WIDTH = 1280, HEIGHT = 720, RUNS = 9, STAND_IN_TRIES = 600 };

/* The renderer's camera: on +Z at distance 4, with a 45 degree field of view. */
static const char vertex_source[] =
    "#version 330 core\n"
    "layout(location = 0) in vec3 position; layout(location = 1) in vec3 normal;\n"
    "uniform mat4 transform; out vec3 n;\n"
    "void main() { n = normal; gl_Position = transform * vec4(position, 1); }\n";
static const char fragment_source[] =
    "#version 330 core\n"
    "in vec3 n; out vec4 color;\n"
    "void main() { color = vec4(vec3(0.1 + 0.8 * max(normalize(n).z, 0.0)), 1); }\n";

typedef struct bare_draw {
    GLuint program, vertex_array;
    const ms_mesh_info *mesh;
} bare_draw;

static GLuint make_framebuffer(void) {
    GLuint framebuffer;
    GLuint attachments[2];
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(2, attachments);
    for (size_t i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, attachments[i]);
        glRenderbufferStorage(GL_RENDERBUFFER, i ? GL_DEPTH_COMPONENT24 : GL_RGBA8, WIDTH, HEIGHT);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, i ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0,
                                  GL_RENDERBUFFER, attachments[i]);
    }
    return framebuffer;
}

static void upload(const ms_model *model, size_t index, GLenum target) {
    size_t size;
    const void *bytes = ms_model_buffer(model, index, &size);
    GLuint name;
    glGenBuffers(1, &name);
    glBindBuffer(target, name);
    glBufferData(target, (GLsizeiptr)size, bytes, GL_STATIC_DRAW);
}

static bare_draw prepare_bare(const ms_model *model) {
    bare_draw self = {.program = glCreateProgram(), .mesh = ms_model_mesh(model, 0)};
    const char *sources[] = {vertex_source, fragment_source};
    glGenVertexArrays(1, &self.vertex_array);
    glBindVertexArray(self.vertex_array);
    for (GLuint i = 0; i < 2; i++) {
        GLuint shader = glCreateShader(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &sources[i], NULL);
        glCompileShader(shader);
        glAttachShader(self.program, shader);
        const ms_attribute_info *attribute = ms_model_attribute(model, 0, i);
        if (i == 0 || attribute->buffer != ms_model_attribute(model, 0, 0)->buffer) {
            upload(model, attribute->buffer, GL_ARRAY_BUFFER);
        }
        glVertexAttribPointer(i, 3, GL_FLOAT, GL_FALSE, (GLsizei)attribute->stride,
                              (const void *)attribute->offset);
        glEnableVertexAttribArray(i);
    }
    upload(model, self.mesh->index_buffer, GL_ELEMENT_ARRAY_BUFFER);
    glLinkProgram(self.program);
    glUseProgram(self.program);
    float zoom = (float)(1 / tan(M_PI / 8));
    const float transform[16] = {
        zoom * HEIGHT / WIDTH, 0, 0, 0, 0, zoom, 0, 0, 0, 0, -1.02F, -1, 0, 0, 3.88F, 4};
    glUniformMatrix4fv(glGetUniformLocation(self.program, "transform"), 1, GL_FALSE, transform);
    return self;
}

static double time_bare(const bare_draw *self, GLuint framebuffer) {
    double start = seconds_now();
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, WIDTH, HEIGHT);
    glEnable(GL_DEPTH_TEST);
    glDepthMask(GL_TRUE);
    glDisable(GL_CULL_FACE);
    glDisable(GL_BLEND);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glUseProgram(self->program);
    glBindVertexArray(self->vertex_array);
    glDrawElements(GL_TRIANGLES, (GLsizei)self->mesh->indices, GL_UNSIGNED_INT,
                   (const void *)self->mesh->index_offset);
    glFinish();
    return seconds_now() - start;
}

static double time_renderer(ms_renderer *renderer, const ms_scene *scene, ms_view view,
                            bool dragging, bool *stand_in) {
    ms_error error;
    ms_frame_info frame;
    view.dragging = dragging;
    double start = seconds_now();
    require(ms_renderer_draw(renderer, scene, &view, &frame, &error), &error);
    glFinish();
    *stand_in = frame.stand_in;
    return seconds_now() - start;
}

static ms_scene *open_scene(const char *input) {
    ms_error error;
    ms_scene *scene = ms_scene_open(input, &error);
    require(scene, &error);
    for (size_t light = ms_scene_count(scene, "lights"); light > 1; light--) {
        ms_scene_remove(scene, "lights/1");
    }
    require(ms_scene_set_number(scene, "samples", 1, &error) &&
                ms_scene_set_numbers(scene, "camera/eye", (double[]){0, 0, 4}, 3, &error) &&
                ms_scene_update(scene, NULL, &error),
            &error);
    return scene;
}

int main(int count, char **arguments) {
    ms_error error;
    headless context;
    ms_scene *scene = open_scene(count == 2 ? arguments[1] : "");
    require(headless_open(&context, false, &error), &error);
    ms_renderer *renderer = ms_renderer_create(&error);
    require(renderer, &error);
    ms_view view = {.width = WIDTH, .height = HEIGHT, .framebuffer = make_framebuffer()};
    bare_draw bare = prepare_bare(ms_scene_model(scene, 0));

    /* The stand-in is built in the background; wait for it, so that it slows nothing timed. */
    bool stand_in = false;
    for (int i = 0; i < STAND_IN_TRIES && !stand_in; i++) {
        time_renderer(renderer, scene, view, true, &stand_in);
        usleep(20000);
    }
    double seconds[3][RUNS];
    for (size_t run = 0; run < RUNS; run++) {
        seconds[0][run] = time_bare(&bare, view.framebuffer);
        seconds[1][run] = time_renderer(renderer, scene, view, false, &stand_in);
        seconds[2][run] = time_renderer(renderer, scene, view, true, &stand_in);
    }
    printf("{\"bare\": %f, \"full\": %f, \"dragging\": %f}\n", median(seconds[0], RUNS),
           median(seconds[1], RUNS), median(seconds[2], RUNS));
    ms_renderer_destroy(renderer);
    ms_scene_destroy(scene);
    headless_close(&context);
    return 0;
}
