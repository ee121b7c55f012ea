/* Runs a C dump against a GL that only fetches: it prints the bytes that each attribute location
 * would get for each vertex, and the vertex numbers of each draw. */
#define GL_GLEXT_PROTOTYPES
#include <GL/glcorearb.h>
#include <stdio.h>
#include <string.h>

GLuint mesh_upload(GLuint *buffers);
void mesh_draw(GLuint array);

enum { SLOTS = 32 };

static struct {
    const unsigned char *bytes;
    size_t size;
} buffers[SLOTS];
static GLuint array_buffer, element_buffer;
static unsigned enabled;

static size_t size_of_type(GLenum type) {
    return type == GL_BYTE || type == GL_UNSIGNED_BYTE                              ? 1
           : type == GL_SHORT || type == GL_UNSIGNED_SHORT || type == GL_HALF_FLOAT ? 2
           : type == GL_DOUBLE                                                      ? 8
                                                                                    : 4;
}

void glGenVertexArrays(GLsizei count, GLuint *names) {
    names[0] = (GLuint)count;
}

void glBindVertexArray(GLuint name) {
    (void)name;
}

void glGenBuffers(GLsizei count, GLuint *names) {
    for (GLsizei i = 0; i < count; i++) {
        names[i] = (GLuint)i + 1;
    }
}

void glBindBuffer(GLenum target, GLuint name) {
    *(target == GL_ARRAY_BUFFER ? &array_buffer : &element_buffer) = name;
}

void glBufferData(GLenum target, GLsizeiptr size, const void *bytes, GLenum usage) {
    (void)usage;
    GLuint name = target == GL_ARRAY_BUFFER ? array_buffer : element_buffer;
    buffers[name].bytes = (const unsigned char *)bytes;
    buffers[name].size = (size_t)size;
}

void glEnableVertexAttribArray(GLuint location) {
    enabled |= 1u << location;
}

static void fetch(GLuint location, const char *path, GLint count, GLenum type, GLsizei stride,
                  const void *offset) {
    printf("attribute %u %s %u %d ", location, enabled >> location & 1 ? path : "off", type,
           stride);
    size_t size = (size_t)count * size_of_type(type);
    for (size_t at = (size_t)offset; at + size <= buffers[array_buffer].size;
         at += (size_t)stride) {
        for (size_t i = 0; i < size; i++) {
            printf("%02x", buffers[array_buffer].bytes[at + i]);
        }
    }
    putchar('\n');
}

void glVertexAttribPointer(GLuint location, GLint count, GLenum type, GLboolean normalized,
                           GLsizei stride, const void *offset) {
    fetch(location, normalized ? "normalized" : "float", count, type, stride, offset);
}

void glVertexAttribIPointer(GLuint location, GLint count, GLenum type, GLsizei stride,
                            const void *offset) {
    fetch(location, "integer", count, type, stride, offset);
}

void glEnable(GLenum what) {
    printf("enable %u\n", what);
}

void glDisable(GLenum what) {
    (void)what;
}

void glPrimitiveRestartIndex(GLuint index) {
    printf("restart %u\n", index);
}

void glDrawArrays(GLenum mode, GLint first, GLsizei count) {
    printf("draw %u", mode);
    for (GLint i = first; i < first + count; i++) {
        printf(" %d", i);
    }
    putchar('\n');
}

void glDrawElements(GLenum mode, GLsizei count, GLenum type, const void *offset) {
    printf("draw %u", mode);
    size_t size = size_of_type(type);
    for (size_t i = 0; i < (size_t)count; i++) {
        unsigned index = 0;
        memcpy(&index, buffers[element_buffer].bytes + (size_t)offset + i * size, size);
        printf(" %u", index);
    }
    putchar('\n');
}

int main(void) {
    GLuint names[SLOTS];
    mesh_draw(mesh_upload(names));
    return 0;
}
