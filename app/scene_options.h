/* Options as values of a scene, where they override those of a scene file. */
#ifndef MESHSCOPE_APP_SCENE_OPTIONS_H
#define MESHSCOPE_APP_SCENE_OPTIONS_H

#include "request.h"

/* Those that need no model. */
exit_status apply_options(const request *asked, ms_scene *scene);
/* Whether any option was given that apply_options_after_load takes. */
bool options_need_models(const request *asked);
/* --camera, --view and --file-lights, on an updated scene, which stays updated. */
exit_status apply_options_after_load(const request *asked, ms_scene *scene);
/* Does what --save-scene asks, if anything. */
exit_status save_scene_if_asked(const request *asked, const ms_scene *scene);

#endif
