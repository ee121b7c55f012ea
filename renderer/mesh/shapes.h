/* The built-in shapes. */
#ifndef MESHSCOPE_MESH_SHAPES_H
#define MESHSCOPE_MESH_SHAPES_H

#include <meshscope/model.h>

/* `input` is "builtin:NAME[:NxM]". The model is finished, and the caller owns a reference. */
ms_model *shape_load(const char *input, ms_error *error);

#endif
