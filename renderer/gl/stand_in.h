/* A model's meshes with fewer primitives, built on a thread of its own. Only the indices are new,
 * so every attribute, pose and shader works with them. No GL. */
#ifndef MESHSCOPE_GL_STAND_IN_H
#define MESHSCOPE_GL_STAND_IN_H

#include "mesh/primitives.h"

typedef struct stand_in stand_in;

/* Keeps about `share` of each mesh. Null when there is no memory or thread for it. */
stand_in *stand_in_start(const ms_model *model, double share);
/* Whether it is finished, and has simplified any mesh. */
bool stand_in_has_meshes(const stand_in *self);
/* Null until all is finished, and for a mesh that was left as it is. It has no `primitives`. */
const draw_list *stand_in_mesh(const stand_in *self, size_t mesh_index);

/* Tells it to stop, and puts it on a list to be destroyed without waiting for it. Accepts null. */
void stand_in_abandon(stand_in *self, stand_in **abandoned);
/* Destroys those that have stopped; with `wait`, all of them. */
void stand_ins_collect(stand_in **abandoned, bool wait);

#endif
