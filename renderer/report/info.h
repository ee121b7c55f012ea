/* The summary of a scene, in its two forms. */
#ifndef MESHSCOPE_REPORT_INFO_H
#define MESHSCOPE_REPORT_INFO_H

#include "report/writer.h"

#include <meshscope/report.h>

enum { RANGE_COMPONENTS = 16 };

typedef struct info_report {
    const ms_scene *scene;
    const ms_report_desc *desc;
    writer *out;
    ms_error *error;
} info_report;

/* A loaded object. Meshes, materials and buffers are numbered through the whole scene. */
typedef struct info_object {
    size_t number;
    const ms_model *model;
    const ms_model_info *info;
    size_t first_mesh, first_material, first_buffer;
} info_object;

/* for (info_object object = {0}; info_next_object(report, &object);) { ... } */
bool info_next_object(const info_report *self, info_object *object);
/* When statistics are wanted, fills `stats` and gives the caller a reference to the mesh's vertex
 * table; otherwise `vertices` is null. */
bool info_mesh_details(const info_report *self, const info_object *object, size_t mesh,
                       ms_mesh_stats *stats, ms_table **vertices);

typedef struct attribute_range {
    size_t count; /* 0 when it has no finite value */
    double min[RANGE_COMPONENTS], max[RANGE_COMPONENTS];
} attribute_range;

/* `vertices` is the mesh's table of all its attributes. */
attribute_range info_attribute_range(const ms_table *vertices, size_t attribute);
const char *info_shading_name(ms_shading shading);
const char *info_alpha_mode_name(ms_alpha_mode mode);

bool info_text(const info_report *self);
bool info_json(const info_report *self);

#endif
