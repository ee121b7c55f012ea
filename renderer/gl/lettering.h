/* Text in a small font made of strokes, so that it is the same wherever the picture is drawn. It
 * has the printable ASCII characters; any other is a question mark. */
#ifndef MESHSCOPE_GL_LETTERING_H
#define MESHSCOPE_GL_LETTERING_H

#include "gl/strokes.h"

/* In logical pixels. A tag is text on a rounded plate. */
enum { TAG_HEIGHT = 16, TAG_PADDING = 5 };

extern const ink light_ink, plate_ink;

double text_width(const char *text);
/* `at` is the left end, halfway up the capitals. */
void stroke_text(strokes *pen, screen_point at, const char *text, ink color);
double tag_width(const char *text);
/* `at` is the middle of the plate's left end. */
void stroke_tag(strokes *pen, screen_point at, const char *text, ink color, ink plate);

#endif
