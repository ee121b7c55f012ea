/* A model's materials with the user's edits laid over them. */
#include "scene/scene.h"

static bool take_floats(const json_t *edits, const char *name, float *into) {
    const json_t *value = json_object_get(edits, name);
    if (json_is_number(value)) {
        *into = (float)json_number_value(value);
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        into[i] = (float)json_number_value(json_array_get(value, i));
    }
    return value != NULL;
}

static void apply_textures(const ms_scene *scene, const json_t *paths, ms_material *material) {
    for (int slot = 0; paths && slot < MS_TEXTURE_SLOTS; slot++) {
        const char *path =
            json_string_value(json_object_get(paths, ms_texture_slot_name((ms_texture_slot)slot)));
        ms_texture *texture = &material->textures[slot];
        if (path) {
            texture->image = path[0] ? scene_image(scene, path) : NULL;
            texture->reference = path[0] ? path : texture->reference;
        }
    }
}

static void apply(const ms_scene *scene, const char *key, ms_material *material) {
    const json_t *edits = scene_value(scene, key);
    if (!edits) {
        return;
    }
    take_floats(edits, "ambient", material->ambient);
    take_floats(edits, "diffuse", material->diffuse);
    take_floats(edits, "specular", material->specular);
    take_floats(edits, "emissive", material->emissive);
    take_floats(edits, "shininess", &material->shininess);
    take_floats(edits, "metallic", &material->metallic);
    take_floats(edits, "roughness", &material->roughness);
    take_floats(edits, "alpha_cutoff", &material->alpha_cutoff);
    /* Otherwise the opacity of an opaque material would be a control that does nothing. */
    if (take_floats(edits, "opacity", &material->opacity) && material->opacity < 1 &&
        material->alpha_mode == MS_ALPHA_OPAQUE) {
        material->alpha_mode = MS_ALPHA_BLEND;
    }
    if (json_object_get(edits, "alpha_mode")) {
        material->alpha_mode = (ms_alpha_mode)scene_choice(scene, KEY("%s/alpha_mode", key));
    }
    const json_t *double_sided = json_object_get(edits, "double_sided");
    material->double_sided = double_sided ? json_is_true(double_sided) : material->double_sided;
    apply_textures(scene, json_object_get(edits, "textures"), material);
}

ms_material ms_scene_material(const ms_scene *scene, size_t object, int material) {
    const ms_model *model = ms_scene_model(scene, object);
    const ms_material *stored =
        model && material >= 0 ? ms_model_material(model, (size_t)material) : NULL;
    ms_material result = stored ? *stored : material_default();
    apply(scene, KEY("objects/%zu/material", object), &result);
    apply(scene, KEY("objects/%zu/materials/%d", object, material), &result);
    return result;
}
