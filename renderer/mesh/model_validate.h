/* The one gate between what a reader made and the code that trusts it. */
#ifndef MESHSCOPE_MESH_MODEL_VALIDATE_H
#define MESHSCOPE_MESH_MODEL_VALIDATE_H

#include "mesh/model.h"

/* Whether counts are within the limits, views within their buffers, and numbers refer to things. */
bool model_validate(const ms_model *model, ms_error *error);

#endif
