#include "base/scalar.h"

#include <math.h>

static const char *const type_names[MS_F64 + 1] = {"",    "i8",  "u8",  "i16", "u16",
                                                   "i32", "u32", "f16", "f32", "f64"};

static bool is_type(ms_type type) {
    return type >= MS_TYPE_NONE && type <= MS_F64;
}

const char *ms_type_name(ms_type type) {
    return is_type(type) ? type_names[type] : "";
}

ms_type ms_type_from_name(const char *name) {
    for (int type = MS_I8; name && type <= MS_F64; type++) {
        if (strcmp(name, type_names[type]) == 0) {
            return (ms_type)type;
        }
    }
    return MS_TYPE_NONE;
}

size_t ms_type_size(ms_type type) {
    return is_type(type) ? type_size(type) : 0;
}

float half_to_float(uint16_t bits) {
    int exponent = bits >> 10 & 0x1F;
    int fraction = bits & 0x3FF;
    float size;
    if (exponent == 0x1F) {
        size = fraction ? NAN : INFINITY;
    } else if (exponent == 0) {
        size = ldexpf((float)fraction, -24);
    } else {
        size = ldexpf((float)(fraction | 0x400), exponent - 25);
    }
    return bits & 0x8000 ? -size : size;
}

uint16_t half_from_double(double value) {
    int sign = signbit(value) ? 0x8000 : 0;
    double size = fabs(value);
    if (isnan(value)) {
        return 0x7E00;
    }
    if (size >= 65520) {
        return (uint16_t)(sign | 0x7C00);
    }
    /* Counting in steps of the last place lets a rounding carry into the exponent. */
    int exponent = size < 0x1p-14 ? -14 : ilogb(size);
    int steps = (int)nearbyint(ldexp(size, 10 - exponent));
    return (uint16_t)(sign | (((exponent + 14) << 10) + steps));
}

static double type_min(ms_type type) {
    return type_is_signed_integer(type) ? -(double)type_max(type) - 1 : 0;
}

bool scalar_fits(double value, ms_type type) {
    if (!type_is_float(type)) {
        return value == floor(value) && value >= type_min(type) && value <= type_max(type);
    }
    if (!isfinite(value) || type == MS_F64) {
        return true;
    }
    return isfinite(type == MS_F16 ? half_to_float(half_from_double(value)) : (float)value);
}

void scalar_write(void *at, ms_type type, double value) {
    union {
        uint8_t u8;
        uint16_t u16;
        uint32_t u32;
        float f32;
        double f64;
    } stored;
    if (type == MS_F64) {
        stored.f64 = value;
    } else if (type == MS_F32) {
        stored.f32 = (float)value;
    } else if (type == MS_F16) {
        stored.u16 = half_from_double(value);
    } else {
        int64_t whole =
            isnan(value) ? 0 : llround(fmin(fmax(value, type_min(type)), type_max(type)));
        if (type_size(type) == 1) {
            stored.u8 = (uint8_t)whole;
        } else if (type_size(type) == 2) {
            stored.u16 = (uint16_t)whole;
        } else {
            stored.u32 = (uint32_t)whole;
        }
    }
    memcpy(at, &stored, type_size(type));
}
