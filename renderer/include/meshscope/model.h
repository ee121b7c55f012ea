/* A model: its file's tables, the meshes and buffers made from them, materials and nodes. */
#ifndef MESHSCOPE_MODEL_H
#define MESHSCOPE_MODEL_H

#include <meshscope/material.h>
#include <meshscope/table.h>

MS_BEGIN_C

/* Immutable and reference counted. */
typedef struct ms_model ms_model;

typedef enum ms_topology {
    MS_TRIANGLES,
    MS_TRIANGLE_STRIP,
    MS_TRIANGLE_FAN,
    MS_QUADS,
    MS_POINTS,
    MS_LINES,
    MS_LINE_STRIP,
    MS_LINE_LOOP,
    MS_QUAD_STRIP /* only the builder takes it; the mesh holds quads */
} ms_topology;

/* "triangles", "line_strip", ... Static. Any thread. */
const char *ms_topology_name(ms_topology topology);
/* False for an unknown name. Any thread. */
bool ms_topology_from_name(const char *name, ms_topology *topology);

typedef enum ms_importer { MS_IMPORTER_AUTO, MS_IMPORTER_ASSIMP } ms_importer;

/* How to read a file of bare vertex bytes. */
typedef struct ms_raw_desc {
    const char *layout; /* such as "POSITION:f32x3 NORMAL:i8x3n pad1"; null: the file is a model */
    uint64_t offset;
    ms_topology topology;
    const char *index_file; /* or null */
    ms_type index_type;     /* none: u32 */
} ms_raw_desc;

typedef struct ms_load_desc {
    ms_importer importer;
    ms_raw_desc raw;
    bool skip_file_rows; /* a reader may keep only the shape of the file's tables, to save memory */
    bool decode_images;  /* now rather than at the first draw; a bad one becomes a warning */
    ms_progress progress;
} ms_load_desc;

/* `input` is a path or "builtin:NAME[:NxM]". The caller owns a reference. Any thread. */
ms_model *ms_model_load(const char *input, const ms_load_desc *desc, ms_error *error);
/* Returns `model`, with one more reference for the caller. Any thread. */
ms_model *ms_model_retain(ms_model *model);
/* Gives up a reference. Any thread. */
void ms_model_release(ms_model *model);

/* Each mesh counts once, and a quad as two triangles. */
typedef struct ms_totals {
    uint64_t vertices, points, lines, triangles;
    uint64_t bytes; /* of vertex and index buffers */
} ms_totals;

typedef struct ms_bounds {
    bool valid; /* false when there is no finite position */
    double min[3], max[3];
} ms_bounds;

typedef struct ms_model_info {
    const char *input;
    const char *format;   /* "obj", "ply", "stl", "gltf", "glb", "fbx", "builtin", "raw", ... */
    const char *importer; /* "native" or "assimp" */
    const char *mark;     /* why another importer was needed, or null */
    ms_totals totals;
    size_t tables, buffers, meshes, materials, nodes, instances, animations, cameras, lights, files;
    bool uv_origin_top; /* V = 0 is an image's top row, as in glTF */
} ms_model_info;

typedef struct ms_mesh_info {
    const char *name;
    ms_topology topology;
    size_t vertices, attributes;
    size_t indices;     /* 0 when unindexed */
    ms_type index_type; /* none when unindexed */
    size_t index_buffer, index_offset;
    bool restarts; /* the index type's largest value ends a strip, fan or loop */
    size_t primitives;
    ms_totals totals;
    int material; /* -1: the default material */
    size_t morph_targets;
    double origin[3]; /* add it to POSITION for the file's coordinates */
    ms_bounds bounds; /* of POSITION as a shader gets it */
    const char *mark; /* such as "polygons triangulated"; or null */
} ms_mesh_info;

typedef struct ms_attribute_info {
    ms_column_info column;
    size_t buffer; /* among the model's buffers, which meshes share */
    size_t offset, stride;
} ms_attribute_info;

typedef struct ms_node_info {
    const char *name;
    int parent; /* -1, or a lower number than the node's own */
    bool joint;
    size_t weight_count;
    const float *weights; /* of its meshes' morph targets, at rest */
} ms_node_info;

/* One mesh placed by one node. Instances are in node order. */
typedef struct ms_instance_info {
    size_t node, mesh;
    int skin; /* or -1 */
} ms_instance_info;

typedef struct ms_animation_info {
    const char *name;
    double duration; /* seconds */
} ms_animation_info;

/* Borrowed. Any thread. */
const ms_model_info *ms_model_describe(const ms_model *model);
/* What loading met. Borrowed. Any thread. */
const ms_findings *ms_model_warnings(const ms_model *model);
/* Borrowed; null past the end. Any thread. */
const ms_mesh_info *ms_model_mesh(const ms_model *model, size_t mesh);
/* Borrowed; null past the end. Any thread. */
const ms_attribute_info *ms_model_attribute(const ms_model *model, size_t mesh, size_t attribute);
/* Borrowed; null past the end. Any thread. */
const ms_material *ms_model_material(const ms_model *model, size_t material);
/* Borrowed; null past the end. Any thread. */
const ms_node_info *ms_model_node(const ms_model *model, size_t node);
/* Borrowed; null past the end. Any thread. */
const ms_instance_info *ms_model_instance(const ms_model *model, size_t instance);
/* Borrowed; null past the end. Any thread. */
const ms_animation_info *ms_model_animation(const ms_model *model, size_t animation);
/* Borrowed; null past the end. Any thread. */
const char *ms_model_morph_name(const ms_model *model, size_t mesh, size_t target);
/* Borrowed; null past the end. Any thread. */
const char *ms_model_camera_name(const ms_model *model, size_t camera);
/* The node that is joint number `joint` of a skin; -1 past the end. Any thread. */
int ms_model_joint_node(const ms_model *model, size_t skin, size_t joint);
/* The paths that the model was read from, to watch. Borrowed; null past the end. Any thread. */
const char *ms_model_file(const ms_model *model, size_t file);
/* A buffer's bytes as uploaded. Borrowed; null past the end. Any thread. */
const void *ms_model_buffer(const ms_model *model, size_t buffer, size_t *size);

/* The File stage. Borrowed: retain it to keep it. Null past the end. Any thread. */
ms_table *ms_model_file_table(const ms_model *model, size_t table);
/* The GPU stage: a row a vertex. `attributes` is null for all that are stored, or comma-separated
 * names, where NORMAL and TANGENT are generated if missing. The caller owns a reference.
 * Any thread. */
ms_table *ms_model_vertex_table(const ms_model *model, size_t mesh, const char *attributes,
                                ms_error *error);
/* A row a primitive, with its vertex numbers in the one column "vertices". The caller owns a
 * reference. Any thread. */
ms_table *ms_model_primitive_table(const ms_model *model, size_t mesh, ms_error *error);
/* The index buffer, a row an index, restarts included; no rows when unindexed. The caller owns a
 * reference. Any thread. */
ms_table *ms_model_index_table(const ms_model *model, size_t mesh, ms_error *error);

MS_END_C

#endif
