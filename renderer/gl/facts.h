/* The values of the vocabulary's facts, for one item in one frame. */
#ifndef MESHSCOPE_GL_FACTS_H
#define MESHSCOPE_GL_FACTS_H

#include "gl/interface.h"

/* Which of the frame's lights fill the slots of each kind that a program has. */
typedef struct light_plan {
    const light_group *groups;
    const ms_light *slots[LIGHT_KINDS][MS_MAX_LIGHTS];
    int counts[LIGHT_KINDS];
} light_plan;

void light_plan_make(light_plan *plan, const frame *frame, const light_group groups[LIGHT_KINDS]);
/* Whether this slot holds a default light that stands in for a lamp which the shader fades. */
bool light_is_brightened(const light_plan *plan, meaning what);

typedef struct fact_context {
    const frame *frame;
    const draw_item *item;
    const light_plan *lights; /* only needed for lights */
} fact_context;

/* What a uniform that is not a sampler is to hold, column by column. */
void fact_value(const fact_context *context, const shader_uniform *uniform, double value[16]);
/* Four numbers, for a fact about a light. */
void light_fact_value(const fact_context *context, meaning what, double value[4]);

#endif
