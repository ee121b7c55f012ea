/* One cached step from a scene's values to what is drawn. */
#ifndef MESHSCOPE_SCENE_STAGE_H
#define MESHSCOPE_SCENE_STAGE_H

#include "base/memory.h"

/* Immutable once made, so copies of a scene share it across threads. A stage is current while its
 * key matches the values and it was made from the current stage before it. */
typedef struct stage {
    arena *owner;
    const char *key;
    const struct stage *from;
    void *result;            /* null after a failure that was let pass */
    const ms_error *failure; /* or null */
    uint64_t made_at;        /* orders two loads of one source */
} stage;

/* Keeps `from` alive and copies `key`. Null when memory runs out. */
stage *stage_create(const stage *from, const char *key, ms_error *error);
/* Both accept null. */
stage *stage_retain(stage *self);
void stage_release(stage *self);
bool stage_is_current(const stage *self, const stage *from, const char *key);
/* Records a failure that is shown as a warning, so that it is not tried again and again. */
bool stage_keep_failure(stage *self, const ms_error *failure, ms_error *error);

#endif
