/* The camera and the ways to move it. */
#ifndef MESHSCOPE_CAMERA_H
#define MESHSCOPE_CAMERA_H

#include <meshscope/scene.h>

MS_BEGIN_C

typedef struct ms_camera {
    double eye[3], target[3], up[3];
    double fov;        /* vertical, in degrees */
    bool orthographic; /* then it shows what perspective would at the target's distance */
} ms_camera;

typedef enum ms_axis_view {
    MS_VIEW_FRONT,
    MS_VIEW_BACK,
    MS_VIEW_RIGHT,
    MS_VIEW_LEFT,
    MS_VIEW_TOP,
    MS_VIEW_BOTTOM
} ms_axis_view;

/* A position in a picture of some size, in pixels from its top left corner. */
typedef struct ms_screen_point {
    double x, y, width, height;
} ms_screen_point;

/* Where the scene gives no eye or target, they frame it at `aspect` (width / height). Any thread.
 */
ms_camera ms_scene_camera(const ms_scene *scene, double aspect);
/* One thread. */
bool ms_scene_set_camera(ms_scene *scene, const ms_camera *camera, ms_error *error);
/* Looks through a camera of an object's file, as posed. One thread. */
bool ms_scene_use_file_camera(ms_scene *scene, size_t object, size_t camera, ms_error *error);

/* Turns about the target, in degrees; positive goes right and up. Any thread. */
ms_camera ms_camera_orbit(ms_camera camera, double yaw, double pitch);
/* Moves so that what is at the target's depth follows a drag of (dx, dy) pixels. Any thread. */
ms_camera ms_camera_pan(ms_camera camera, double dx, double dy, double height);
/* Multiplies the distance by `factor`, keeping what is under `cursor` in place. Any thread. */
ms_camera ms_camera_zoom(ms_camera camera, double factor, ms_screen_point cursor);
/* Keeps the direction and fits `bounds`. Any thread. */
ms_camera ms_camera_frame(ms_camera camera, ms_bounds bounds, double aspect);
/* Keeps the target and distance. Any thread. */
ms_camera ms_camera_axis_view(ms_camera camera, ms_axis_view view);
/* Fills x and y of `point`, given its size. False when `position` is behind the eye. Any thread. */
bool ms_camera_project(ms_camera camera, const double position[3], ms_screen_point *point);
/* Moves `position` parallel to the screen until it is under `point`. Any thread. */
void ms_camera_drag(ms_camera camera, ms_screen_point point, double position[3]);

MS_END_C

#endif
