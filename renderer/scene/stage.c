#include "scene/stage.h"

#include "base/clock.h"

#include <string.h>

stage *stage_create(const stage *from, const char *key, ms_error *error) {
    arena *owner = arena_create();
    stage *self =
        owner && (!from || arena_hold(owner, from->owner)) ? ARENA_NEW(owner, stage, 1) : NULL;
    if (self) {
        *self = (stage){owner, arena_text(owner, key), from, .made_at = clock_nanoseconds()};
    }
    if (!self || !self->key) {
        arena_release(owner);
        fail_memory(error);
        return NULL;
    }
    return self;
}

stage *stage_retain(stage *self) {
    if (self) {
        arena_retain(self->owner);
    }
    return self;
}

void stage_release(stage *self) {
    if (self) {
        arena_release(self->owner);
    }
}

bool stage_is_current(const stage *self, const stage *from, const char *key) {
    return self && self->from == from && strcmp(self->key, key) == 0;
}

bool stage_keep_failure(stage *self, const ms_error *failure, ms_error *error) {
    self->failure = arena_copy(self->owner, failure, 1, sizeof *failure);
    return self->failure || fail_memory(error);
}
