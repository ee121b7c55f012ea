#include "gl/placement.h"

#include "gl/elements.h"
#include "gl/pass.h"
#include "gl/vertex_arrays.h"

#include <stdlib.h>

/* The item's vertex stage alone; or null, when the usual matrices are the better guide. Before a
 * geometry or tessellation stage, gl_Position is seldom in clip space yet. */
static program *moving_stage(canvas *sheet, const draw_item *item) {
    const ms_scene *scene = sheet->frame->scene;
    if (item->builtin || item->mesh->info.vertices == 0) {
        return NULL;
    }
    const program *plain = program_get(sheet->renderer, scene, item, NULL, NULL);
    program_variant variant = {.kind = VARIANT_POSITIONS};
    return plain && !plain->wants_primitive
               ? program_get(sheet->renderer, scene, item, &variant, NULL)
               : NULL;
}

static bool choose_stage(void *user, const draw_item *item, program **chosen, ms_error *error) {
    (void)item, (void)error;
    *chosen = user;
    return true;
}

static bool begin_feedback(void *user, const pass_call *call, ms_error *error) {
    (void)user, (void)call, (void)error;
    glBeginTransformFeedback(GL_POINTS);
    return true;
}

static bool end_feedback(void *user, const pass_call *call, ms_error *error) {
    (void)user, (void)call, (void)error;
    glEndTransformFeedback();
    return true;
}

static GLsizeiptr captured_size(const draw_item *item) {
    return (GLsizeiptr)(item->mesh->info.vertices * 4 * sizeof(float));
}

/* Leaves each vertex's gl_Position in the painter's scratch buffer. */
static bool capture(canvas *sheet, const draw_item *item, program *stage, ms_error *error) {
    painter *tools = sheet->renderer->painter;
    painter_bind_scratch(tools);
    glBufferData(GL_ARRAY_BUFFER, captured_size(item), NULL, GL_STREAM_COPY);
    if (!gl_check("making room for an overlay", error)) {
        return false;
    }
    pass_desc desc = {.geometry = PASS_VERTICES,
                      .only = item,
                      .user = stage,
                      .choose = choose_stage,
                      .before = begin_feedback,
                      .after = end_feedback};
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, tools->scratch_buffer);
    glEnable(GL_RASTERIZER_DISCARD);
    bool ok = pass_draw(sheet->renderer, sheet->frame, &desc, error);
    glDisable(GL_RASTERIZER_DISCARD);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0);
    return ok;
}

bool placement_get(canvas *sheet, const draw_item *item, placement *result, ms_error *error) {
    program *stage = moving_stage(sheet, item);
    if (!stage) {
        result->to_clip = frame_clip_matrix(sheet->frame, item);
        return item_column_get(item, "POSITION", false, &result->positions, error);
    }
    float *captured = memory_alloc((size_t)captured_size(item), 1);
    *result =
        (placement){{column_of_floats("gl_Position", captured, 4), captured}, dmat4_identity()};
    if (!(captured || fail_memory(error)) || !capture(sheet, item, stage, error)) {
        return false;
    }
    glBindBuffer(GL_ARRAY_BUFFER, sheet->renderer->painter->scratch_buffer);
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, captured_size(item), captured);
    return true;
}

clip_point placement_at(const placement *self, size_t vertex) {
    float p[4] = {NAN, NAN, NAN, 1};
    if (self->positions.values.data) {
        column_floats(&self->positions.values, vertex, p, 4);
    }
    return clip_transform(&self->to_clip, (dvec3){p[0], p[1], p[2]}, p[3]);
}

bool placement_draw(canvas *sheet, const draw_item *item, GLuint tool, input_feeds feeds,
                    ms_error *error) {
    ms_renderer *renderer = sheet->renderer;
    const frame *picture = sheet->frame;
    program *stage = moving_stage(sheet, item);
    if (!stage) {
        feeds.feeds[feeds.count++] = (input_feed){.attribute = "POSITION"};
    }
    gpu_model *gpu = geometry_find(renderer->geometry, picture->scene, item->model, error);
    elements drawn;
    if (!gpu || (stage && !capture(sheet, item, stage, error)) ||
        !elements_get(gpu, item->part.mesh, NULL,
                      sheet->stand_in ? ELEMENTS_STAND_IN : ELEMENTS_STORED, &drawn, error) ||
        !vertex_array_bind(renderer, gpu, item, &feeds, false, error)) {
        return false;
    }
    float to_clip[16];
    dmat4 matrix = stage ? dmat4_identity() : frame_clip_matrix(picture, item);
    dmat4_to_floats(&matrix, to_clip);
    glUseProgram(tool);
    glUniformMatrix4fv(glGetUniformLocation(tool, "toClip"), 1, GL_FALSE, to_clip);
    raster_rules rules = raster_rules_of(picture->scene);
    raster_apply(renderer, picture, &rules, &(pass_desc){.no_blending = true}, item);
    glDisable(GL_PROGRAM_POINT_SIZE);
    if (stage) {
        glBindBuffer(GL_ARRAY_BUFFER, renderer->painter->scratch_buffer);
        glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, NULL);
        glEnableVertexAttribArray(0);
    }
    elements_draw(&drawn);
    if (stage) {
        glDisableVertexAttribArray(0); /* the array is a cached one */
    }
    sheet->info->stand_in |= drawn.simplified;
    return true;
}
