#include "report/info.h"

#include <math.h>

bool info_next_object(const info_report *self, info_object *object) {
    if (object->model) {
        object->first_mesh += object->info->meshes;
        object->first_material += object->info->materials;
        object->first_buffer += object->info->buffers;
        object->number++;
    }
    for (; object->number < ms_scene_count(self->scene, "objects"); object->number++) {
        object->model = ms_scene_model(self->scene, object->number);
        if (object->model) {
            object->info = ms_model_describe(object->model);
            return true;
        }
    }
    return false;
}

bool info_mesh_details(const info_report *self, const info_object *object, size_t mesh,
                       ms_mesh_stats *stats, ms_table **vertices) {
    ms_check_desc desc = {.progress = self->desc->progress};
    *vertices = NULL;
    if (!self->desc->statistics) {
        return true;
    }
    if (ms_model_mesh_stats(object->model, mesh, &desc, stats, self->error)) {
        *vertices = ms_model_vertex_table(object->model, mesh, NULL, self->error);
    }
    return *vertices != NULL;
}

attribute_range info_attribute_range(const ms_table *vertices, size_t attribute) {
    ms_range ranges[RANGE_COMPONENTS];
    size_t count =
        size_min((size_t)ms_table_column(vertices, attribute)->components, RANGE_COMPONENTS);
    ms_table_column_ranges(vertices, attribute, false, ranges, count);
    attribute_range range = {0};
    for (size_t i = 0; i < count; i++) {
        range.min[i] = ranges[i].finite ? ranges[i].min : (double)NAN;
        range.max[i] = ranges[i].finite ? ranges[i].max : (double)NAN;
        range.count = ranges[i].finite ? count : range.count;
    }
    return range;
}

const char *info_shading_name(ms_shading shading) {
    return shading == MS_SHADING_PBR ? "pbr" : shading == MS_SHADING_UNLIT ? "unlit" : "phong";
}

const char *info_alpha_mode_name(ms_alpha_mode mode) {
    return mode == MS_ALPHA_BLEND ? "blend" : mode == MS_ALPHA_MASK ? "mask" : "opaque";
}

bool ms_report_info(const ms_scene *scene, const ms_report_desc *desc, FILE *file,
                    ms_error *error) {
    writer out = {.file = file};
    info_report self = {scene, desc ? desc : &(ms_report_desc){0}, &out, error};
    bool printed = self.desc->json ? info_json(&self) : info_text(&self);
    return writer_finish(&out, printed ? error : NULL) && printed;
}
