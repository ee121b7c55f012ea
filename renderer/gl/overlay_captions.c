/* What is written on the picture itself: the compass, the legend, notes and shader names. */
#include "base/file.h"
#include "gl/lettering.h"
#include "gl/overlays.h"

enum {
    MARGIN = 10,
    COMPASS_ARM = 26,
    LEGEND_WIDTH = 180,
    SMALLEST_SIDE = 140 /* in a smaller picture, captions would hide the model */
};

static void draw_compass(strokes *pen) {
    static const char *const names[3] = {"X", "Y", "Z"};
    const double *view = pen->sheet->frame->view.m;
    double inset = MARGIN + COMPASS_ARM + TAG_HEIGHT / 2.0;
    screen_point centre = {inset, pen->height - inset};
    bool drawn[3] = {false, false, false};
    for (int turn = 0; turn < 3; turn++) {
        int axis = -1; /* the farthest of those left */
        for (int i = 0; i < 3; i++) {
            axis = !drawn[i] && (axis < 0 || view[4 * i + 2] < view[4 * axis + 2]) ? i : axis;
        }
        drawn[axis] = true;
        screen_point tip = {round(centre.x + COMPASS_ARM * view[4 * axis]),
                            round(centre.y - COMPASS_ARM * view[4 * axis + 1])};
        stroke_line(pen, strokes_from_screen(pen, centre.x, centre.y),
                    strokes_from_screen(pen, tip.x, tip.y), 2, axis_inks[axis]);
        tip.x -= tag_width(names[axis]) / 2;
        stroke_tag(pen, tip, names[axis], (ink){10, 12, 16, 255}, axis_inks[axis]);
    }
}

/* From `left_ink` at its left to `right_ink` at its right. */
static void draw_box(strokes *pen, screen_point low, screen_point high, ink left_ink,
                     ink right_ink) {
    clip_point a = strokes_from_screen(pen, low.x, low.y);
    clip_point b = strokes_from_screen(pen, high.x, low.y);
    clip_point c = strokes_from_screen(pen, high.x, high.y);
    clip_point d = strokes_from_screen(pen, low.x, high.y);
    stroke_triangle(pen, (clip_point[]){a, b, c}, (ink[]){left_ink, right_ink, right_ink});
    stroke_triangle(pen, (clip_point[]){a, c, d}, (ink[]){left_ink, right_ink, left_ink});
}

static void draw_legend_bar(strokes *pen, int channels, screen_point low, screen_point high) {
    static const ink primaries[3] = {{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}};
    double width = (high.x - low.x) / (COLOR_SCALE_STOPS - 1);
    for (int i = 0; channels == 1 && i + 1 < COLOR_SCALE_STOPS; i++) {
        draw_box(pen, (screen_point){low.x + i * width, low.y},
                 (screen_point){low.x + (i + 1) * width, high.y}, color_scale[i],
                 color_scale[i + 1]);
    }
    double height = (high.y - low.y) / channels;
    for (int i = 0; channels > 1 && i < channels; i++) {
        draw_box(pen, (screen_point){low.x, low.y + i * height},
                 (screen_point){high.x, low.y + (i + 1) * height}, (ink){0, 0, 0, 255},
                 primaries[i]);
    }
}

/* Ends `text` with dots where it is wider than `room`. */
static void shorten(char text[CANVAS_TEXT_SIZE], double room) {
    for (size_t length = strlen(text); length > 4 && text_width(text) > room; length--) {
        memcpy(text + length - 4, "...", sizeof "...");
    }
}

static void draw_legend(strokes *pen, legend *shown) {
    double right = round(pen->width) - 2 * MARGIN;
    double left = fmax(right - LEGEND_WIDTH, 2 * MARGIN);
    double bottom = round(pen->height) - MARGIN;
    draw_box(pen, (screen_point){left - MARGIN, bottom - 60},
             (screen_point){right + MARGIN, bottom}, plate_ink, plate_ink);
    shorten(shown->title, right - left);
    stroke_text(pen, (screen_point){left, bottom - 47}, shown->title, light_ink);
    draw_legend_bar(pen, shown->channels, (screen_point){left, bottom - 36},
                    (screen_point){right, bottom - 24});
    char text[MS_NUMBER_SIZE];
    ms_number_format(shown->range[0], MS_F64, 4, text);
    stroke_text(pen, (screen_point){left, bottom - 13}, text, light_ink);
    ms_number_format(shown->range[1], MS_F64, 4, text);
    stroke_text(pen, (screen_point){right - text_width(text), bottom - 13}, text, light_ink);
}

static void draw_divider(strokes *pen) {
    if (pen->sheet->frame->left > 0) {
        ink color = ink_faded(light_ink, 0.5);
        draw_box(pen, (screen_point){0, 0}, (screen_point){1, pen->height}, color, color);
    }
}

static void draw_shader_name(strokes *pen) {
    const frame *picture = pen->sheet->frame;
    const char *shader = picture->item_count ? picture->items[0].shader : "";
    for (size_t i = 1; i < picture->item_count; i++) {
        shader = strcmp(shader, picture->items[i].shader) == 0 ? shader : "several shaders";
    }
    char name[CANVAS_TEXT_SIZE];
    snprintf(name, sizeof name, "%s", path_name(shader));
    shorten(name, pen->width - 4 * MARGIN);
    if (name[0]) {
        stroke_tag(pen,
                   (screen_point){(pen->width - tag_width(name)) / 2, MARGIN + TAG_HEIGHT / 2.0},
                   name, light_ink, plate_ink);
    }
}

/* Upwards from the bottom right corner, or from the legend there. */
static void draw_notes(strokes *pen) {
    canvas *sheet = pen->sheet;
    double y = pen->height - MARGIN - TAG_HEIGHT / 2.0 - (sheet->legend.shown ? 64 : 0);
    for (size_t i = 0; i < sheet->note_count; i++, y -= TAG_HEIGHT + 3) {
        char *note = sheet->notes[i];
        shorten(note, pen->width - 4 * MARGIN);
        stroke_tag(pen, (screen_point){pen->width - MARGIN - tag_width(note), y}, note,
                   ink_faded(light_ink, 0.85), plate_ink);
    }
}

void overlay_captions(strokes *pen) {
    canvas *sheet = pen->sheet;
    strokes_on_top(pen);
    draw_divider(pen);
    if (fmin(pen->width, pen->height) < SMALLEST_SIDE) {
        return;
    }
    if (canvas_shows(sheet, "axes")) {
        draw_compass(pen);
    }
    if (sheet->legend.shown) {
        draw_legend(pen, &sheet->legend);
    }
    if (frame_sides(sheet->frame->scene) == 2) {
        draw_shader_name(pen);
    }
    draw_notes(pen);
}
