/* Meshes made a vertex at a time, in the style of glBegin and glEnd; and the built-in shapes. */
#ifndef MESHSCOPE_BUILDER_H
#define MESHSCOPE_BUILDER_H

#include <meshscope/model.h>
#include <stdio.h>

MS_BEGIN_C

/* Calls that return nothing keep their first failure for ms_builder_end to report. */
typedef struct ms_builder ms_builder;

/* The caller owns the result. Any thread. */
ms_builder *ms_builder_create(ms_error *error);
/* One thread; the GL thread once the builder has been drawn or mapped. */
void ms_builder_destroy(ms_builder *builder);

/* Whether ms_builder_end merges equal vertices, in order of first use. Off at first; the choice
 * outlasts ms_builder_begin. One thread. */
void ms_builder_collapse(ms_builder *builder, bool collapse);
/* Starts afresh, forgetting all vertices and current values. One thread. */
void ms_builder_begin(ms_builder *builder, ms_topology topology);
/* Sets COLOR_0 for the vertices that follow. A mesh has only the attributes that some vertex was
 * given; vertices before the first call are white. One thread. */
void ms_builder_color(ms_builder *builder, float red, float green, float blue);
/* Likewise NORMAL; earlier vertices get 0, 0, 1. One thread. */
void ms_builder_normal(ms_builder *builder, float x, float y, float z);
/* Likewise TEXCOORD_0; earlier vertices get 0, 0. One thread. */
void ms_builder_texcoord(ms_builder *builder, float s, float t);
/* Adds a vertex with the current values. One thread. */
void ms_builder_vertex(ms_builder *builder, float x, float y, float z);
/* Uses again the vertex that call number `vertex` (from 0) of ms_builder_vertex added. One thread.
 */
void ms_builder_repeat(ms_builder *builder, size_t vertex);
/* Ends this strip, fan or loop; the next vertex starts another. One thread. */
void ms_builder_restart(ms_builder *builder);
/* Finishes the mesh. Fails if a primitive was left incomplete. One thread. */
bool ms_builder_end(ms_builder *builder, ms_error *error);

/* The finished mesh as it now stands, to inspect or to give to ms_scene_set_model. The caller owns
 * a reference. One thread. */
ms_model *ms_builder_model(const ms_builder *builder, ms_error *error);
/* Prints the text dump; to standard error when `file` is null. `title` may be null. One thread. */
bool ms_builder_print(const ms_builder *builder, const char *title, FILE *file, ms_error *error);

/* Draws with the program in use, whose inputs are matched to the attributes by name and meaning.
 * Quads draw as triangles. The GL state is left as it was. GL thread. */
bool ms_builder_draw(ms_builder *builder, ms_error *error);

/* Vertex i has its position at position[i * stride], and so on. Absent attributes are null. */
typedef struct ms_mapping {
    size_t vertices;
    size_t stride; /* in floats */
    float *position, *normal, *color, *texcoord;
} ms_mapping;

/* Maps the GL vertex buffer for reading and writing, until ms_builder_unmap. GL thread. */
bool ms_builder_map(ms_builder *builder, ms_mapping *mapping, ms_error *error);
/* Later draws, prints and models have the new values. GL thread. */
bool ms_builder_unmap(ms_builder *builder, ms_error *error);

/* What ms_model_load makes of "builtin:NAME[:NxM]". */
typedef struct ms_shape_info {
    const char *name;
    const char *label;     /* for a menu */
    const char *axes[2];   /* what N and M count; null when it has no resolution */
    int resolution[2];     /* the default */
    int least[2], most[2]; /* of each */
    int most_product;      /* of N times M */
} ms_shape_info;

/* In menu order. Static; null past the end. Any thread. */
const ms_shape_info *ms_shape_at(size_t index);

MS_END_C

#endif
