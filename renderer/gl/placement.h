/* Where an item's vertices land on screen, for overlays to follow: through the pose, and through a
 * user's vertex shader. */
#ifndef MESHSCOPE_GL_PLACEMENT_H
#define MESHSCOPE_GL_PLACEMENT_H

#include "gl/binding.h"
#include "gl/item_data.h"
#include "gl/strokes.h"

typedef struct placement {
    item_column positions;
    dmat4 to_clip;
} placement;

/* Free `positions.owned` afterwards. */
bool placement_get(canvas *sheet, const draw_item *item, placement *result, ms_error *error);
clip_point placement_at(const placement *self, size_t vertex);

/* The inputs that every tool's vertex stage begins with. */
#define PLACED_INPUTS "layout(location = 0) in vec4 position;\nuniform mat4 toClip;\n"

/* Draws the item with `tool`, a program that has PLACED_INPUTS, into the bound framebuffer. `feeds`
 * gives its other inputs. The tool is the current program afterwards. */
bool placement_draw(canvas *sheet, const draw_item *item, GLuint tool, input_feeds feeds,
                    ms_error *error);

#endif
