/* A mesh's primitives in the forms that geometry and tessellation stages take. No GL. */
#ifndef MESHSCOPE_GL_FORMS_H
#define MESHSCOPE_GL_FORMS_H

#include "mesh/primitives.h"

typedef enum form_kind {
    FORM_LIST,   /* the mesh's own points, lines or triangles */
    FORM_POINTS, /* each vertex that a primitive uses, once */
    FORM_EDGES,  /* the sides of each triangle or quad */
    FORM_LINES_ADJACENCY,
    FORM_TRIANGLES_ADJACENCY,
    FORM_QUADS,  /* a triangle repeats its last corner */
    FORM_GROUPS, /* the indices as they come, `group` at a time */
} form_kind;

typedef struct form {
    form_kind kind;
    int group;
} form;

/* Leaves out what has a bad index. Free both of the list's arrays. */
bool form_build(const ms_model *model, const mesh *shape, form wanted, draw_list *list,
                ms_error *error);
void draw_list_free(draw_list *list);
/* meshoptimizer throws when memory runs out, which C cannot catch: ask this first. */
bool meshopt_has_room(size_t items);

#endif
