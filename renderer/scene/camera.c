#include "scene/scene.h"

static const double FRAME_MARGIN = 1.1;
static const double STEEPEST_PITCH = 89.9;

typedef struct camera_axes {
    dvec3 eye, target, right, up, back;
    double distance;
    double slope; /* half the picture's height at distance 1 */
} camera_axes;

static dvec3 world_up(const ms_camera *camera) {
    return dvec3_unit(dvec3_load(camera->up), (dvec3){0, 1, 0});
}

static camera_axes axes_of(const ms_camera *camera) {
    camera_axes axes = {.eye = dvec3_load(camera->eye), .target = dvec3_load(camera->target)};
    dvec3 offset = dvec3_sub(axes.eye, axes.target);
    axes.distance = dvec3_length(offset) > 0 ? dvec3_length(offset) : 1;
    axes.back = dvec3_unit(offset, (dvec3){0, 0, 1});
    /* Looking straight along `up` leaves the roll open: +X goes right if it can. */
    dvec3 spare = fabs(axes.back.x) < 0.9 ? (dvec3){1, 0, 0} : (dvec3){0, 0, -1};
    spare =
        dvec3_unit(dvec3_sub(spare, dvec3_scale(axes.back, dvec3_dot(spare, axes.back))), spare);
    dvec3 right = dvec3_cross(world_up(camera), axes.back);
    axes.right = dvec3_length(right) > 1e-9 ? dvec3_unit(right, spare) : spare;
    axes.up = dvec3_cross(axes.back, axes.right);
    axes.slope = tan(camera->fov * RADIANS_PER_DEGREE / 2);
    return axes;
}

static ms_camera placed(ms_camera camera, dvec3 target, dvec3 back, double distance) {
    dvec3_store(target, camera.target);
    dvec3_store(dvec3_add(target, dvec3_scale(back, distance)), camera.eye);
    return camera;
}

static dvec3 corner_of(const ms_bounds *bounds, unsigned corner) {
    return (dvec3){corner & 1 ? bounds->max[0] : bounds->min[0],
                   corner & 2 ? bounds->max[1] : bounds->min[1],
                   corner & 4 ? bounds->max[2] : bounds->min[2]};
}

static double usable_aspect(double aspect) {
    return aspect > 0 && isfinite(aspect) ? aspect : 1;
}

/* The distance from `target` at which every corner of `bounds` is in the picture. */
static double fitting_distance(const camera_axes *axes, dvec3 target, const ms_bounds *bounds,
                               double aspect, bool orthographic) {
    dvec3 centre;
    double radius = bounds_ball(bounds, &centre);
    double distance = 0;
    for (unsigned corner = 0; bounds->valid && corner < 8; corner++) {
        dvec3 offset = dvec3_sub(corner_of(bounds, corner), target);
        double reach = fmax(fabs(dvec3_dot(offset, axes->up)),
                            fabs(dvec3_dot(offset, axes->right)) / usable_aspect(aspect));
        double depth = orthographic ? 0 : dvec3_dot(offset, axes->back);
        /* The second term keeps the eye off the end of a thin model seen along its length. */
        distance = fmax(distance, depth + fmax(FRAME_MARGIN * reach / axes->slope, radius / 10));
    }
    return distance > 0 ? distance : radius / axes->slope;
}

ms_camera ms_camera_frame(ms_camera camera, ms_bounds bounds, double aspect) {
    camera_axes axes = axes_of(&camera);
    dvec3 centre;
    bounds_ball(&bounds, &centre);
    return placed(camera, centre, axes.back,
                  fitting_distance(&axes, centre, &bounds, aspect, camera.orthographic));
}

/* A little from the right and above, which shows depth; from well above for a flat floor. */
static dvec3 default_direction(const ms_bounds *bounds) {
    dvec3 size = dvec3_sub(dvec3_load(bounds->max), dvec3_load(bounds->min));
    if (size.y < 0.15 * fmin(size.x, size.z)) {
        return (dvec3){0.35, 0.8, 0.8};
    }
    return size.x < 0.15 * fmin(size.y, size.z) ? (dvec3){1, 0.3, 0.4} : (dvec3){0.45, 0.35, 1};
}

ms_camera ms_scene_camera(const ms_scene *scene, double aspect) {
    ms_camera camera = {.fov = ms_scene_number(scene, "camera/fov"),
                        .orthographic = ms_scene_number(scene, "camera/orthographic") != 0};
    ms_scene_numbers(scene, "camera/up", camera.up, 3);
    dvec3 target;
    bounds_ball(&scene->framing, &target);
    if (ms_scene_has(scene, "camera/target")) {
        target = scene_vector(scene, "camera/target");
    }
    if (ms_scene_numbers(scene, "camera/eye", camera.eye, 3) == 3) {
        dvec3_store(target, camera.target);
        return camera;
    }
    dvec3_store(default_direction(&scene->framing), camera.eye);
    camera_axes axes = axes_of(&camera);
    return placed(camera, target, axes.back,
                  fitting_distance(&axes, target, &scene->framing, aspect, camera.orthographic));
}

bool ms_scene_set_camera(ms_scene *scene, const ms_camera *camera, ms_error *error) {
    json_t *before = json_deep_copy(scene->document);
    return scene_keep_if(
        (before || fail_memory(error)) &&
            ms_scene_set_numbers(scene, "camera/eye", camera->eye, 3, error) &&
            ms_scene_set_numbers(scene, "camera/target", camera->target, 3, error) &&
            ms_scene_set_numbers(scene, "camera/up", camera->up, 3, error) &&
            ms_scene_set_number(scene, "camera/fov", camera->fov, error) &&
            ms_scene_set_number(scene, "camera/orthographic", camera->orthographic, error),
        scene, before);
}

bool ms_scene_use_file_camera(ms_scene *scene, size_t object, size_t index, ms_error *error) {
    const ms_model *model = ms_scene_model(scene, object);
    if (!model || index >= model->info.cameras) {
        return fail(error, MS_ERROR_ARGUMENT, "object %zu has no camera %zu", object, index);
    }
    const file_camera *stored = &model->cameras[index];
    dmat4 matrix = scene_node_matrix(scene, object, stored->node);
    dvec3 eye = dvec3_load(&matrix.m[12]);
    dvec3 forward = dvec3_unit(dmat4_direction(&matrix, (dvec3){0, 0, -1}), (dvec3){0, 0, -1});
    dvec3 centre;
    double radius = bounds_ball(&scene->framing, &centre);
    /* The file gives no target: orbit about the depth of the scene's centre. */
    double distance = fmax(dvec3_dot(dvec3_sub(centre, eye), forward), radius / 4);
    double fov = stored->orthographic
                     ? 2 * atan(stored->half_height / distance) / RADIANS_PER_DEGREE
                     : stored->fov;
    ms_camera camera = {.fov = fmin(fmax(fov, 0.01), 179), .orthographic = stored->orthographic};
    dvec3_store(eye, camera.eye);
    dvec3_store(dvec3_add(eye, dvec3_scale(forward, distance)), camera.target);
    dvec3 up = dvec3_unit(dmat4_direction(&matrix, (dvec3){0, 1, 0}), (dvec3){0, 1, 0});
    /* A level camera keeps the world's up, so that orbiting from it stays level. */
    bool level = fabs(dvec3_cross(forward, up).y) < 1e-5 && up.y > 0.01;
    dvec3_store(level ? (dvec3){0, 1, 0} : up, camera.up);
    return ms_scene_set_camera(scene, &camera, error);
}

ms_camera ms_camera_orbit(ms_camera camera, double yaw, double pitch) {
    camera_axes axes = axes_of(&camera);
    dvec3 up = world_up(&camera);
    double height = asin(fmin(fmax(dvec3_dot(axes.back, up), -1), 1)) / RADIANS_PER_DEGREE;
    double raised = fmin(fmax(height + pitch, -STEEPEST_PITCH), STEEPEST_PITCH);
    dmat4 turn =
        dmat4_multiply(dmat4_rotation(up, yaw), dmat4_rotation(axes.right, height - raised));
    return placed(camera, axes.target, dmat4_direction(&turn, axes.back), axes.distance);
}

/* From the middle of the picture to `point`, in the world, at `depth` in front of the eye. */
static dvec3 across_screen(const ms_camera *camera, const camera_axes *axes, ms_screen_point point,
                           double depth) {
    double pixel =
        2 * axes->slope * (camera->orthographic ? axes->distance : depth) / fmax(point.height, 1);
    return dvec3_add(dvec3_scale(axes->right, (point.x - point.width / 2) * pixel),
                     dvec3_scale(axes->up, (point.height / 2 - point.y) * pixel));
}

ms_camera ms_camera_pan(ms_camera camera, double dx, double dy, double height) {
    camera_axes axes = axes_of(&camera);
    dvec3 shift = across_screen(&camera, &axes, (ms_screen_point){dx, dy + height / 2, 0, height},
                                axes.distance);
    return placed(camera, dvec3_sub(axes.target, shift), axes.back, axes.distance);
}

ms_camera ms_camera_zoom(ms_camera camera, double factor, ms_screen_point cursor) {
    camera_axes axes = axes_of(&camera);
    double distance = axes.distance * factor;
    /* Closer than this, eye and target would round to one point. */
    double closest = fmax(dvec3_length(axes.target) * 1e-12, 1e-30);
    if (!(distance > closest && distance < 1e30)) {
        return camera;
    }
    dvec3 shift = dvec3_scale(across_screen(&camera, &axes, cursor, axes.distance), 1 - factor);
    return placed(camera, dvec3_add(axes.target, shift), axes.back, distance);
}

ms_camera ms_camera_axis_view(ms_camera camera, ms_axis_view view) {
    static const dvec3 backs[] = {{0, 0, 1},  {0, 0, -1}, {1, 0, 0},
                                  {-1, 0, 0}, {0, 1, 0},  {0, -1, 0}};
    camera_axes axes = axes_of(&camera);
    dvec3_store((dvec3){0, 1, 0}, camera.up);
    return placed(camera, axes.target, backs[(size_t)view < COUNT_OF(backs) ? view : 0],
                  axes.distance);
}

bool ms_camera_project(ms_camera camera, const double position[3], ms_screen_point *point) {
    camera_axes axes = axes_of(&camera);
    dvec3 offset = dvec3_sub(dvec3_load(position), axes.eye);
    double depth = camera.orthographic ? axes.distance : -dvec3_dot(offset, axes.back);
    if (!(depth > 0)) {
        return false;
    }
    double pixels = point->height / (2 * axes.slope * depth);
    point->x = point->width / 2 + dvec3_dot(offset, axes.right) * pixels;
    point->y = point->height / 2 - dvec3_dot(offset, axes.up) * pixels;
    return true;
}

void ms_camera_drag(ms_camera camera, ms_screen_point point, double position[3]) {
    camera_axes axes = axes_of(&camera);
    double depth = dvec3_dot(dvec3_sub(axes.eye, dvec3_load(position)), axes.back);
    dvec3 ahead = dvec3_sub(axes.eye, dvec3_scale(axes.back, depth));
    dvec3_store(dvec3_add(ahead, across_screen(&camera, &axes, point, depth)), position);
}

dmat4 camera_view_matrix(const ms_camera *camera) {
    camera_axes axes = axes_of(camera);
    const dvec3 rows[3] = {axes.right, axes.up, axes.back};
    dmat4 view = dmat4_identity();
    for (size_t i = 0; i < 3; i++) {
        view.m[i] = rows[i].x;
        view.m[4 + i] = rows[i].y;
        view.m[8 + i] = rows[i].z;
        view.m[12 + i] = -dvec3_dot(rows[i], axes.eye);
    }
    return view;
}

/* As far out as is safe, since depth precision comes from the near plane. */
static double near_plane(const camera_axes *axes, const ms_bounds *bounds, double depth,
                         double reach, double far) {
    double gap = bounds->valid ? INFINITY : depth;
    for (unsigned corner = 0; bounds->valid && corner < 8; corner++) {
        gap = fmin(gap, dvec3_dot(dvec3_sub(axes->eye, corner_of(bounds, corner)), axes->back));
    }
    double from_inside = fmax(fmin(far * 1e-4, axes->distance * 0.02), far * 1e-7);
    return fmax(fmax(from_inside, depth - reach), fmin(depth * 0.02, gap * 0.9));
}

dmat4 camera_projection_matrix(const ms_camera *camera, double aspect, const ms_bounds *bounds) {
    camera_axes axes = axes_of(camera);
    dvec3 centre;
    double radius = bounds_ball(bounds, &centre);
    double depth = dvec3_dot(dvec3_sub(axes.eye, centre), axes.back);
    /* Room for a shader that moves vertices, and for rounding when the eye is far off. */
    double reach = fmax(4 * radius, fabs(depth) * 0.5);
    double far = fmax(depth, 0) + reach;
    dmat4 projection = {{0}};
    double height = axes.slope * (camera->orthographic ? axes.distance : 1);
    projection.m[0] = 1 / (height * usable_aspect(aspect));
    projection.m[5] = 1 / height;
    if (camera->orthographic) {
        double near = depth - reach;
        projection.m[10] = 2 / (near - far);
        projection.m[14] = (far + near) / (near - far);
        projection.m[15] = 1;
    } else {
        double near = near_plane(&axes, bounds, depth, reach, far);
        projection.m[10] = (far + near) / (near - far);
        projection.m[11] = -1;
        projection.m[14] = 2 * far * near / (near - far);
    }
    return projection;
}
