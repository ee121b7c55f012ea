/* Builds a grid once, then moves its vertices every frame through a mapped buffer. It draws off
 * screen, with height as brightness, and prints each frame as text. */
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/glcorearb.h>
#include <math.h>
#include <meshscope/builder.h>
#include <stdlib.h>

enum { POINTS = 65, FRAMES = 4, WIDTH = 61, HEIGHT = 21 };

static const float pi = 3.14159265F;

static const char vertex_source[] = "#version 330 core\n"
                                    "in vec3 position;\n"
                                    "out float height;\n"
                                    "void main() {\n"
                                    "    height = position.z;\n"
                                    "    gl_Position = vec4(position.xy, 0.0, 1.0);\n"
                                    "}\n";
static const char fragment_source[] = "#version 330 core\n"
                                      "in float height;\n"
                                      "out vec4 color;\n"
                                      "void main() { color = vec4(0.5 + 0.5 * height); }\n";

static bool open_context(EGLDisplay display) {
    const EGLint surface_wish[] = {EGL_WIDTH, WIDTH, EGL_HEIGHT, HEIGHT, EGL_NONE};
    const EGLint context_wish[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3,
                                   EGL_NONE};
    const EGLint config_wish[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE,
                                  EGL_OPENGL_BIT,   EGL_RED_SIZE,    8,
                                  EGL_NONE};
    EGLConfig config;
    EGLint found = 0;
    if (!eglInitialize(display, NULL, NULL) || !eglBindAPI(EGL_OPENGL_API) ||
        !eglChooseConfig(display, config_wish, &config, 1, &found) || !found) {
        return false;
    }
    EGLSurface surface = eglCreatePbufferSurface(display, config, surface_wish);
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, context_wish);
    return surface && context && eglMakeCurrent(display, surface, surface, context);
}

static void attach_shader(GLuint program, GLenum stage, const char *source) {
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

static void use_program(void) {
    GLuint program = glCreateProgram();
    attach_shader(program, GL_VERTEX_SHADER, vertex_source);
    attach_shader(program, GL_FRAGMENT_SHADER, fragment_source);
    glLinkProgram(program);
    glUseProgram(program);
    glDeleteProgram(program); /* it lives while it is in use */
}

static float across(int point) {
    return 2 * (float)point / (POINTS - 1) - 1;
}

/* Neighbouring strips give their shared row twice; collapsing leaves each point once. */
static bool build_grid(ms_builder *grid, ms_error *error) {
    ms_builder_collapse(grid, true);
    ms_builder_begin(grid, MS_TRIANGLE_STRIP);
    for (int row = 0; row + 1 < POINTS; row++) {
        for (int point = 0; point < POINTS; point++) {
            ms_builder_vertex(grid, across(point), across(row + 1), 0);
            ms_builder_vertex(grid, across(point), across(row), 0);
        }
        ms_builder_restart(grid);
    }
    return ms_builder_end(grid, error);
}

static bool ripple(ms_builder *grid, float phase, ms_error *error) {
    ms_mapping mapped;
    if (!ms_builder_map(grid, &mapped, error)) {
        return false;
    }
    for (size_t i = 0; i < mapped.vertices; i++) {
        float *position = mapped.position + i * mapped.stride;
        position[2] = cosf(3 * pi * hypotf(position[0], position[1]) - phase);
    }
    return ms_builder_unmap(grid, error);
}

static void print_frame(int frame) {
    static const char shades[] = " .:-=+*#%@";
    unsigned char pixels[HEIGHT][WIDTH][4];
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    printf("Frame %d: brightness %d at the centre\n", frame, pixels[HEIGHT / 2][WIDTH / 2][0]);
    for (int y = HEIGHT - 1; y >= 0; y--) {
        for (int x = 0; x < WIDTH; x++) {
            putchar(shades[pixels[y][x][0] * (sizeof shades - 1) / 256]);
        }
        putchar('\n');
    }
}

static bool animate(ms_error *error) {
    use_program();
    ms_builder *grid = ms_builder_create(error);
    bool ok = grid && build_grid(grid, error);
    for (int frame = 0; ok && frame < FRAMES; frame++) {
        glClear(GL_COLOR_BUFFER_BIT);
        ok = ripple(grid, 2 * pi * (float)frame / FRAMES, error) && ms_builder_draw(grid, error);
        if (ok) {
            print_frame(frame);
        }
    }
    ms_builder_destroy(grid);
    return ok;
}

int main(void) {
    ms_error error = {.message = "no OpenGL 3.3 context from Mesa's surfaceless EGL"};
    EGLDisplay display =
        eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    bool ok = open_context(display) && animate(&error);
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglTerminate(display);
    if (!ok) {
        fprintf(stderr, "ripple: %s\n", error.message);
    }
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
