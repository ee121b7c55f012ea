#include "gl/overlays.h"

#include "gl/pass.h"
#include "gl/program.h"

static bool choose_plain(void *user, const draw_item *item, program **chosen, ms_error *error) {
    canvas *self = user;
    *chosen = program_get(self->renderer, self->frame->scene, item, NULL, error);
    return *chosen != NULL;
}

static bool note_call(void *user, const pass_call *call, ms_error *error) {
    canvas *self = user;
    (void)error;
    self->info->animated |= call->program->reads_time;
    self->info->stand_in |= call->simplified;
    return true;
}

bool canvas_draw(canvas *self, ms_error *error) {
    pass_desc desc = {.for_display = true,
                      .stand_in = self->stand_in,
                      .user = self,
                      .choose = choose_plain,
                      .before = note_call};
    return pass_draw(self->renderer, self->frame, &desc, error);
}
