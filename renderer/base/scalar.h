/* Reading and writing one typed value at any alignment. */
#ifndef MESHSCOPE_BASE_SCALAR_H
#define MESHSCOPE_BASE_SCALAR_H

#include "base/number.h"

#include <string.h>

static inline size_t type_size(ms_type type) {
    static const uint8_t sizes[MS_F64 + 1] = {0, 1, 1, 2, 2, 4, 4, 2, 4, 8};
    return sizes[type];
}
static inline bool type_is_float(ms_type type) {
    return type >= MS_F16;
}
static inline bool type_is_signed_integer(ms_type type) {
    return type == MS_I8 || type == MS_I16 || type == MS_I32;
}

/* The largest value of an integer type. */
static inline uint32_t type_max(ms_type type) {
    static const uint32_t largest[MS_F64 + 1] = {
        [MS_I8] = INT8_MAX,    [MS_U8] = UINT8_MAX,  [MS_I16] = INT16_MAX,
        [MS_U16] = UINT16_MAX, [MS_I32] = INT32_MAX, [MS_U32] = UINT32_MAX};
    return largest[type];
}

static inline double scalar_read(const void *at, ms_type type) {
    union {
        int8_t i8;
        uint8_t u8;
        int16_t i16;
        uint16_t u16;
        int32_t i32;
        uint32_t u32;
        float f32;
        double f64;
    } value;
    /* clang-format off */
    switch (type) {
    case MS_I8:  memcpy(&value, at, 1); return value.i8;
    case MS_U8:  memcpy(&value, at, 1); return value.u8;
    case MS_I16: memcpy(&value, at, 2); return value.i16;
    case MS_U16: memcpy(&value, at, 2); return value.u16;
    case MS_I32: memcpy(&value, at, 4); return value.i32;
    case MS_U32: memcpy(&value, at, 4); return value.u32;
    case MS_F16: memcpy(&value, at, 2); return half_to_float(value.u16);
    case MS_F32: memcpy(&value, at, 4); return value.f32;
    case MS_F64: memcpy(&value, at, 8); return value.f64;
    default:     return 0;
    }
    /* clang-format on */
}

/* A normalised integer as GL hands it to a shader. */
static inline double scalar_normalize(double value, ms_type type) {
    if (type_is_float(type)) {
        return value;
    }
    double scaled = value / type_max(type);
    return scaled < -1 ? -1 : scaled;
}

/* Whether `type` holds `value`: exactly for integers, without overflow for floats. */
bool scalar_fits(double value, ms_type type);
/* Integers are clamped to their range, and NaN becomes 0. */
void scalar_write(void *at, ms_type type, double value);

#endif
