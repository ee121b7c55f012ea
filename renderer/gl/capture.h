/* Recording a program's outputs by transform feedback. */
#ifndef MESHSCOPE_GL_CAPTURE_H
#define MESHSCOPE_GL_CAPTURE_H

#include "gl/glsl_scan.h"
#include "gl/pass.h"
#include "gl/program.h"

typedef struct capture_desc {
    const draw_item *item;
    program *program; /* a variant that captures */
    size_t stride;    /* of what it captures of one vertex */
    pass_geometry geometry;
    const uint32_t *vertices; /* as in pass_desc */
    size_t vertex_count;
} capture_desc;

typedef struct captured {
    void *bytes; /* malloc'ed */
    size_t vertices;
    size_t corners; /* of each primitive */
} captured;

/* Leaves the framebuffer binding as it was. */
bool capture_run(ms_renderer *renderer, const frame *seen, const capture_desc *desc,
                 captured *result, ms_error *error);

/* The variant that captures `count` outputs from `first` on. MS_ERROR_SHADER means that GL will not
 * take them together. */
program *capture_program(ms_renderer *renderer, const ms_scene *scene, const draw_item *item,
                         const glsl_leaf *first, size_t count, ms_error *error);

#endif
