/* The scene: all that a user sets, as one value. docs/scene-file.md lists its keys. */
#ifndef MESHSCOPE_SCENE_H
#define MESHSCOPE_SCENE_H

#include <meshscope/repack.h>

MS_BEGIN_C

/* Values are addressed by their place in the scene file, with slashes: "camera/fov",
 * "lights/0/diffuse", "uniforms/gain". Setting one only records it; ms_scene_update then loads,
 * re-packs and poses what the values ask for.
 *
 * Calls that take a const scene may run concurrently while nothing changes it. What they lend
 * lasts until the scene next changes. */
typedef struct ms_scene ms_scene;

/* An empty scene, owned by the caller. Any thread. */
ms_scene *ms_scene_create(ms_error *error);
/* Reads a scene file (*.scope.json), or makes a scene of one model from any other `input`. No model
 * is loaded until ms_scene_update. The caller owns the result. Any thread. */
ms_scene *ms_scene_open(const char *input, ms_error *error);
/* Cheap: models are shared. The caller owns the copy and may hand it to another thread.
 * Any thread. */
ms_scene *ms_scene_copy(const ms_scene *scene, ms_error *error);
/* A copy that holds no model or image, for an undo history: ms_scene_share_loads gives them back.
 * The caller owns it. Any thread. */
ms_scene *ms_scene_copy_values(const ms_scene *scene, ms_error *error);
/* One thread. */
void ms_scene_destroy(ms_scene *scene);
/* Whether they hold the same values. Any thread. */
bool ms_scene_equal(const ms_scene *a, const ms_scene *b);
/* Writes the file whole or not at all, with paths relative to it. Any thread. */
bool ms_scene_save(const ms_scene *scene, const char *path, ms_error *error);
/* Whether `path` is named like a scene file. Any thread. */
bool ms_path_is_scene(const char *path);

/* Whether the key is set, rather than left to its default. Any thread. */
bool ms_scene_has(const ms_scene *scene, const char *key);
/* The items in a list or map. Any thread. */
size_t ms_scene_count(const ms_scene *scene, const char *key);
/* The name of a map's item. Borrowed; null past the end. Any thread. */
const char *ms_scene_name_at(const ms_scene *scene, const char *key, size_t index);
/* Copies up to `capacity` numbers of the value or its default, and returns how many it has. A
 * switch is one number, 0 or 1. Any thread. */
size_t ms_scene_numbers(const ms_scene *scene, const char *key, double *values, size_t capacity);
/* The first of ms_scene_numbers, or 0. Any thread. */
double ms_scene_number(const ms_scene *scene, const char *key);
/* The value or its default; never null. Borrowed. Any thread. */
const char *ms_scene_text(const ms_scene *scene, const char *key);
/* Refuses an unknown key or a bad value, and then changes nothing. One thread. */
bool ms_scene_set_numbers(ms_scene *scene, const char *key, const double *values, size_t count,
                          ms_error *error);
/* As ms_scene_set_numbers, for one. One thread. */
bool ms_scene_set_number(ms_scene *scene, const char *key, double value, ms_error *error);
/* As ms_scene_set_numbers. A relative path counts from the working directory. One thread. */
bool ms_scene_set_text(ms_scene *scene, const char *key, const char *text, ms_error *error);
/* Back to the default; later items of a list move up. One thread. */
void ms_scene_remove(ms_scene *scene, const char *key);

/* Adds an object and returns its number, or -1. One thread. */
int ms_scene_add_object(ms_scene *scene, const char *input, ms_error *error);
/* Gives an object a model that was made in memory, and retains it. `object` may be one past the
 * last, to add one. Saving records only the model's `input`. One thread. */
bool ms_scene_set_model(ms_scene *scene, size_t object, ms_model *model, ms_error *error);
/* Records a cell edit, replacing an earlier one of the same cell. One thread. */
bool ms_scene_edit_cell(ms_scene *scene, size_t object, const ms_cell_edit *edit, ms_error *error);

typedef struct ms_update_desc {
    bool allow_missing;  /* a model that cannot be loaded is a warning, and its object is empty */
    bool skip_file_rows; /* as in ms_load_desc */
    bool decode_images;  /* as in ms_load_desc */
    ms_progress progress;
} ms_update_desc;

/* Brings models, images, poses and bounds in line with the values. After a failure each object
 * still has its last good model. One thread. */
bool ms_scene_update(ms_scene *scene, const ms_update_desc *desc, ms_error *error);
/* Whether the next update reads files or re-packs, and so belongs off a UI thread. Any thread. */
bool ms_scene_update_is_slow(const ms_scene *scene);
/* Makes the next update read again whatever came from `path`; null means every file. One thread. */
void ms_scene_file_changed(ms_scene *scene, const char *path);
/* Shares the models and images that `from` loaded more recently from the same sources: for undo,
 * and for results that arrive from another thread. Update afterwards. One thread. */
void ms_scene_share_loads(ms_scene *scene, const ms_scene *from);
/* Model, material and image files to watch. Borrowed; null past the end. Any thread. */
const char *ms_scene_file(const ms_scene *scene, size_t index);
/* Unknown keys, missing models and images; not the models' own warnings. Borrowed. Any thread. */
const ms_findings *ms_scene_warnings(const ms_scene *scene);

/* One mesh of one object. */
typedef struct ms_part {
    size_t object, mesh;
    int instance; /* among the model's instances; -1: every instance, or the first if one is needed
                   */
} ms_part;

/* The object's model, re-packed and edited. Borrowed: retain it to keep it. Null when it is not
 * loaded. Any thread. */
ms_model *ms_scene_model(const ms_scene *scene, size_t object);
/* Finds mesh `number`, counting through the objects in order. Any thread. */
bool ms_scene_find_mesh(const ms_scene *scene, size_t number, ms_part *part);
/* The inverse of ms_scene_find_mesh. Any thread. */
size_t ms_scene_mesh_number(const ms_scene *scene, ms_part part);
/* Any thread. */
ms_totals ms_scene_totals(const ms_scene *scene);
/* World bounds of all that is visible, as posed. Any thread. */
ms_bounds ms_scene_bounds(const ms_scene *scene);
/* World bounds of a part as posed, or of `count` of its vertices when that is not 0. Any thread. */
ms_bounds ms_scene_part_bounds(const ms_scene *scene, ms_part part, const uint32_t *vertices,
                               size_t count);
/* False when the instance or its object is hidden. Any thread. */
bool ms_scene_is_visible(const ms_scene *scene, size_t object, size_t instance);
/* A material with the user's edits; -1 is the default material. Its pointers are borrowed.
 * Any thread. */
ms_material ms_scene_material(const ms_scene *scene, size_t object, int material);
/* The morph weights in force at a node, like ms_scene_numbers. Any thread. */
size_t ms_scene_morph_weights(const ms_scene *scene, size_t object, size_t node, double *weights,
                              size_t capacity);

MS_END_C

#endif
