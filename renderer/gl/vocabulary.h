/* What the names in a shader mean. No GL. docs/vocabulary.md shows the table to users. */
#ifndef MESHSCOPE_GL_VOCABULARY_H
#define MESHSCOPE_GL_VOCABULARY_H

#include "gl/glsl_scan.h"

/* Something that meshscope can feed. The first of each group has a second name, for ranges. */
typedef enum fact {
    FACT_USER,

    FACT_POSITION,
    FACT_NORMAL,
    FACT_TANGENT,
    FACT_BITANGENT,
    FACT_TEXCOORD,
    FACT_COLOR,
    FACT_JOINTS,
    FACT_WEIGHTS,

    FACT_MODEL,
    FACT_VIEW,
    FACT_PROJECTION,
    FACT_MODEL_VIEW,
    FACT_VIEW_PROJECTION,
    FACT_MODEL_VIEW_PROJECTION,
    FACT_NORMAL_MATRIX,
    FACT_NORMAL_MATRIX_WORLD,
    FACT_INVERSE_MODEL,
    FACT_INVERSE_VIEW,
    FACT_INVERSE_PROJECTION,
    FACT_INVERSE_MODEL_VIEW,
    FACT_INVERSE_VIEW_PROJECTION,
    FACT_INVERSE_MODEL_VIEW_PROJECTION,
    FACT_JOINT_MATRIX,

    FACT_EYE,
    FACT_FORWARD,
    FACT_TIME,
    FACT_RESOLUTION,
    FACT_VIEWPORT,
    FACT_ASPECT,
    FACT_NEAR,
    FACT_FAR,
    FACT_AMBIENT_LIGHT,
    FACT_EXPOSURE,
    FACT_ENVIRONMENT_STRENGTH,
    FACT_ENVIRONMENT,

    FACT_AMBIENT,
    FACT_DIFFUSE,
    FACT_SPECULAR,
    FACT_EMISSIVE,
    FACT_SHININESS,
    FACT_OPACITY,
    FACT_METALLIC,
    FACT_ROUGHNESS,
    FACT_ALPHA_CUTOFF,
    FACT_SCENE_COLOR,

    FACT_SLOT, /* a row for each ms_texture_slot, which only lends its names to the next four */
    FACT_TEXTURE = FACT_SLOT + MS_TEXTURE_SLOTS,
    FACT_TEXTURE_TRANSFORM,
    FACT_TEXTURE_STRENGTH,
    FACT_TEXTURE_PRESENT,

    FACT_LIGHT_KIND, /* a row for each light_kind, which only lends its names to those below */
    FACT_LIGHT_COUNT = FACT_LIGHT_KIND + 4,
    FACT_LIGHT_POSITION,
    FACT_LIGHT_DIRECTION,
    FACT_LIGHT_TOWARDS,
    FACT_LIGHT_HOMOGENEOUS,
    FACT_LIGHT_TARGET,
    FACT_LIGHT_HALF_VECTOR,
    FACT_LIGHT_AMBIENT,
    FACT_LIGHT_DIFFUSE,
    FACT_LIGHT_SPECULAR,
    FACT_LIGHT_INTENSITY,
    FACT_LIGHT_ATTENUATION,
    FACT_LIGHT_CONSTANT,
    FACT_LIGHT_LINEAR,
    FACT_LIGHT_QUADRATIC,
    FACT_LIGHT_COS_INNER,
    FACT_LIGHT_COS_OUTER,
    FACT_LIGHT_INNER_RADIANS,
    FACT_LIGHT_OUTER_RADIANS,
    FACT_LIGHT_INNER_DEGREES,
    FACT_LIGHT_OUTER_DEGREES,
    FACT_LIGHT_RANGE,
    FACT_LIGHT_TYPE,
    FACT_LIGHT_ENABLED,
    FACT_LIGHT_AMBIENT_PRODUCT,
    FACT_LIGHT_DIFFUSE_PRODUCT,
    FACT_LIGHT_SPECULAR_PRODUCT,
    FACTS
} fact;

/* The first three are ms_light_type. */
typedef enum light_kind {
    LIGHTS_DIRECTIONAL,
    LIGHTS_POINT,
    LIGHTS_SPOT,
    LIGHTS_ANY,
    LIGHT_KINDS
} light_kind;

/* The types that a fact suits. */
enum {
    FITS_NUMBER = 1,  /* float, double */
    FITS_INTEGER = 2, /* int, uint, bool */
    FITS_VEC2 = 4,
    FITS_VEC3 = 8,
    FITS_VEC4 = 16,
    FITS_MATRIX = 32,
    FITS_SAMPLER = 64
};

/* How often a fact changes while a picture is drawn. */
typedef enum fact_rate { RATE_FRAME, RATE_MATERIAL, RATE_ITEM, RATES } fact_rate;

typedef struct vocabulary_entry {
    const char *source;
    unsigned fits;
    fact_rate rate;
    const char *names; /* in lower case, separated by spaces */
    const char *description;
} vocabulary_entry;

extern const vocabulary_entry vocabulary[FACTS];

typedef enum space { SPACE_UNSTATED, SPACE_WORLD, SPACE_VIEW, SPACE_OBJECT } space;

typedef struct meaning {
    fact fact;
    int index; /* of the light, joint, texture slot or attribute set */
    light_kind lights;
    space space;
    bool srgb;     /* of a texture: it is decoded to linear light */
    bool numbered; /* `index` came from a digit in the name, so it may count from 1 */
} meaning;

static inline bool fact_is_matrix(fact which) {
    return which >= FACT_MODEL && which <= FACT_JOINT_MATRIX;
}
static inline bool fact_is_texture(fact which) {
    return which >= FACT_TEXTURE && which <= FACT_TEXTURE_PRESENT;
}
static inline bool fact_is_light(fact which) {
    return which >= FACT_LIGHT_COUNT;
}
/* Whether it comes in world space and in view space. */
static inline bool fact_has_space(fact which) {
    return which >= FACT_LIGHT_POSITION && which <= FACT_LIGHT_HALF_VECTOR;
}

unsigned shape_fits(glsl_shape shape);

/* The attribute that an input's name means, such as "POSITION" for "aPos"; or null. Static. */
const char *vocabulary_attribute(const char *name);
/* The attribute that usually stands at a location; or null. Static. */
const char *vocabulary_attribute_at(int location);
/* Whether an input is named after an attribute, but for its prefix, case and underscores. */
bool vocabulary_same_name(const char *input, const char *attribute);
/* What a uniform's name means, going by the name alone. */
meaning vocabulary_uniform(const char *name, glsl_shape shape);
/* Whether a name says no more than "matrix" or "transform". */
bool vocabulary_is_bare_matrix(const char *name);

/* A name's letters and digits, in lower case. */
typedef struct plain_name {
    char text[96];
} plain_name;
plain_name vocabulary_plain(const char *name);
/* Whether a plain name holds one of the space-separated `parts`. */
bool name_holds(const plain_name *name, const char *parts);

typedef struct source_name {
    char text[64];
} source_name;

/* Such as "model_view" or "point_light[0].position". */
source_name meaning_source(meaning what);
/* The inverse; false for an unknown name. */
bool meaning_from_source(const char *source, meaning *what);

enum { MAX_MEANINGS = 256 };

/* All that a uniform can be fed, with light and joint number `index`. Returns how many. */
size_t vocabulary_meanings(int index, meaning meanings[MAX_MEANINGS]);

/* How a uniform that nothing feeds starts out. */
typedef struct free_default {
    double value[16];
    double range[2];
    bool is_color;
} free_default;

free_default vocabulary_default(const char *name, glsl_shape shape);

#endif
