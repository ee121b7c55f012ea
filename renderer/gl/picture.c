/* Whole pictures: on the host's framebuffer, or as an image. */
#include "gl/canvas.h"
#include "gl/geometry.h"
#include "gl/program.h"
#include "gl/slice.h"
#include "gl/textures.h"
#include "import/image.h"

#include <stdlib.h>

enum {
    STAND_IN_FROM = 100000,      /* primitives; with fewer, they are not what makes a frame slow */
    STAND_IN_PRIMITIVES = 40000, /* at most, in the whole scene */
    STAND_IN_REDUCTION = 16      /* at least */
};

typedef struct picture {
    ms_renderer *renderer;
    const ms_scene *scene;
    const ms_view *view;
    bool stand_in;
    slice *slice;        /* or null */
    uint64_t primitives; /* of all that is visible */
    ms_frame_info info;
} picture;

static bool start_tick(ms_renderer *renderer, ms_error *error) {
    ms_findings *fresh = findings_create();
    if (!fresh) {
        return fail_memory(error);
    }
    ms_findings_destroy(renderer->messages);
    renderer->messages = fresh;
    renderer->tick++;
    return true;
}

/* Binds the target that the picture is drawn in, and clears it for a new one. */
static const target *prepare_targets(const picture *self, ms_error *error) {
    painter *tools = self->renderer->painter;
    target_desc desc = {self->view->width, self->view->height, GL_RGBA8, 1, false};
    if (!target_prepare(&tools->plain, &desc, error)) {
        return NULL;
    }
    desc.samples =
        (int)fmin(ms_scene_number(self->scene, "samples"), self->renderer->info.max_samples);
    bool sampled = desc.samples > 1 && !self->stand_in;
    if (desc.samples <= 1) {
        target_release(&tools->sampled);
    }
    if (sampled && !target_prepare(&tools->sampled, &desc, error)) {
        return NULL;
    }
    double background[3] = {0};
    ms_scene_numbers(self->scene, "background", background, 3);
    glClearColor((float)background[0], (float)background[1], (float)background[2], 1);
    if (!self->slice || self->slice->drawn == 0) {
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    }
    /* A window system would show the desktop through any alpha that a shader left below 1. */
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_FALSE);
    return sampled ? &tools->sampled : &tools->plain;
}

static bool draw_sides(picture *self, const frame *frames, int sides, ms_error *error) {
    const target *drawn = prepare_targets(self, error);
    bool ok = drawn != NULL;
    for (int side = 0; ok && side < sides; side++) {
        const frame *part = &frames[side];
        canvas sheet = {.renderer = self->renderer,
                        .frame = part,
                        .view = self->view,
                        .target = drawn,
                        .stand_in = self->stand_in,
                        .slice = self->slice,
                        .info = &self->info};
        glViewport(part->left, 0, part->width, part->height);
        textures_keep(self->renderer, part);
        ok = canvas_draw(&sheet, error);
    }
    if (ok && drawn->desc.samples > 1) {
        target_copy(drawn, self->renderer->painter->plain.framebuffer, GL_COLOR_BUFFER_BIT);
    }
    return ok;
}

/* Leaves the picture in the painter's plain target. */
static bool paint(picture *self, ms_error *error) {
    ms_renderer *renderer = self->renderer;
    frame frames[2] = {0};
    int sides = frame_sides(self->scene);
    gl_reset_state();
    bool ok = start_tick(renderer, error);
    for (int side = 0; ok && side < sides; side++) {
        ok = frame_begin(&frames[side], self->scene, self->view, side, error);
    }
    for (size_t i = 0; ok && i < frames[0].item_count; i++) {
        const draw_item *item = &frames[0].items[i];
        self->primitives += item->visible ? item->mesh->info.primitives : 0;
    }
    ok = ok && draw_sides(self, frames, sides, error) && gl_check("drawing", error);
    frame_end(&frames[0]);
    frame_end(&frames[1]);
    gl_reset_state();
    if (ok) {
        geometry_sweep(renderer->geometry, self->scene);
        textures_sweep(renderer);
        program_cache_sweep(renderer->programs, renderer->tick);
    }
    return ok;
}

static bool stand_in_is_ready(const geometry_cache *cache) {
    for (const gpu_model *gpu = cache->models; gpu; gpu = gpu->next) {
        if (gpu->stand_in && stand_in_has_meshes(gpu->stand_in)) {
            return true;
        }
    }
    return false;
}

static void start_stand_ins(geometry_cache *cache, uint64_t primitives) {
    double share = fmin(1.0 / STAND_IN_REDUCTION, STAND_IN_PRIMITIVES / (double)primitives);
    for (gpu_model *gpu = cache->models; gpu; gpu = gpu->next) {
        const ms_totals *totals = &gpu->model->info.totals;
        /* A model with a tiny part of the scene is not worth a thread. */
        bool matters = (totals->points + totals->lines + totals->triangles) * 100 >= STAND_IN_FROM;
        if (!gpu->stand_in && matters) {
            gpu->stand_in = stand_in_start(gpu->model, share);
        }
    }
}

/* What a split view or the checker draws between the slices would be drawn again with each. */
static bool may_be_sliced(const picture *self) {
    return self->view->time_limit > 0 && !self->stand_in && frame_sides(self->scene) == 1 &&
           ms_scene_number(self->scene, "overlays/checker") == 0;
}

/* The picture to go on with, or a new one. */
static begun_picture picture_to_draw(const picture *self) {
    const painter *tools = self->renderer->painter;
    bool resized = tools->plain.desc.width != self->view->width ||
                   tools->plain.desc.height != self->view->height;
    /* A last picture that was quick to draw was of some other model. */
    bool outdated =
        resized || tools->begun.primitives > 0 || tools->full_frame_ms < self->view->time_limit;
    begun_picture fresh = {.revision = scene_revision(self->scene), .shown = outdated};
    return self->slice && !resized && tools->begun.revision == fresh.revision ? tools->begun
                                                                              : fresh;
}

bool ms_renderer_draw(ms_renderer *renderer, const ms_scene *scene, const ms_view *view,
                      ms_frame_info *frame, ms_error *error) {
    double start = clock_milliseconds();
    painter *tools = renderer->painter;
    picture self = {.renderer = renderer,
                    .scene = scene,
                    .view = view,
                    .stand_in = view->dragging && tools->full_frame_ms > tools->slow_frame_ms &&
                                stand_in_is_ready(renderer->geometry)};
    slice share = {.deadline = start + view->time_limit};
    self.slice = may_be_sliced(&self) ? &share : NULL;
    begun_picture begun = picture_to_draw(&self);
    share.drawn = begun.primitives;
    bool ok = paint(&self, error);
    if (ok) {
        if (!share.paused || begun.shown) {
            target_copy(&tools->plain, view->framebuffer, GL_COLOR_BUFFER_BIT);
        }
        glFinish(); /* so that the time is the frame's, and not that of queueing it */
        ok = gl_check("copying the picture to the host's framebuffer", error);
        glViewport(0, 0, view->width, view->height);
    }
    glBindFramebuffer(GL_FRAMEBUFFER, view->framebuffer);
    begun.primitives = share.drawn;
    begun.milliseconds += clock_milliseconds() - start;
    tools->begun = ok && share.paused ? begun : (begun_picture){0};
    self.info.milliseconds = begun.milliseconds;
    self.info.unfinished = ok && share.paused ? 1 - (double)share.drawn / (double)share.walked : 0;
    if (ok && !self.stand_in) {
        tools->full_frame_ms = self.info.milliseconds;
        if (tools->full_frame_ms > tools->slow_frame_ms && self.primitives >= STAND_IN_FROM) {
            start_stand_ins(renderer->geometry, self.primitives);
        }
    }
    if (frame) {
        *frame = self.info;
    }
    return ok;
}

static ms_image *read_image(const target *source, ms_error *error) {
    int width = source->desc.width;
    int height = source->desc.height;
    size_t row_size = (size_t)width * 4;
    uint8_t *rgba = memory_alloc((size_t)height, row_size);
    if (!rgba) {
        (void)fail_memory(error);
        return NULL;
    }
    glBindFramebuffer(GL_FRAMEBUFFER, source->framebuffer);
    glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
    if (!gl_check("reading the picture", error)) {
        free(rgba);
        return NULL;
    }
    for (size_t top = 0, bottom = (size_t)height - 1; top < bottom; top++, bottom--) {
        for (size_t x = 0; x < row_size; x++) {
            uint8_t byte = rgba[top * row_size + x];
            rgba[top * row_size + x] = rgba[bottom * row_size + x];
            rgba[bottom * row_size + x] = byte;
        }
    }
    ms_image *image = image_from_rgba("snapshot", width, height, rgba);
    if (!image) {
        (void)fail_memory(error);
    }
    return image;
}

ms_image *ms_renderer_snapshot(ms_renderer *renderer, const ms_scene *scene, const ms_view *view,
                               ms_error *error) {
    GLint framebuffer = 0;
    GLint viewport[4] = {0};
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &framebuffer);
    glGetIntegerv(GL_VIEWPORT, viewport);
    picture self = {.renderer = renderer, .scene = scene, .view = view};
    renderer->painter->begun.revision = 0;
    ms_image *image = paint(&self, error) ? read_image(&renderer->painter->plain, error) : NULL;
    glBindFramebuffer(GL_FRAMEBUFFER, (GLuint)framebuffer);
    glViewport(viewport[0], viewport[1], viewport[2], viewport[3]);
    return image;
}
