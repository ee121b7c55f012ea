/* What a command works on: a loaded scene and, if it draws, a renderer. */
#ifndef MESHSCOPE_APP_SESSION_H
#define MESHSCOPE_APP_SESSION_H

#include "request.h"

struct session {
    ms_scene *scene;
    ms_renderer *renderer;
    ms_error failure; /* why the scene could not be read, if its code is set */
};

typedef struct session_needs {
    bool file_rows, images, gl;
    bool keeps_warnings; /* the command reports them itself */
} session_needs;

/* Reads `input`, applies the options, loads the models, and prints their warnings or the failure.
 */
exit_status session_open(session *self, const request *asked, const char *input,
                         session_needs needs);
/* The same for a session whose scene is set, with the options applied. */
exit_status session_load(session *self, const request *asked, session_needs needs);
/* Leaves it zeroed. */
void session_close(session *self);

/* The mesh and instance that --mesh and --instance choose. */
exit_status session_find_part(const session *self, const request *asked, ms_part *part);

#endif
