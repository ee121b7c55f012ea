#version 330 core
// Blinn-Phong shading: the highlight is where the normal lies halfway between light and eye.
#include "material.glsl"
#include "maps.glsl"
#include "surface.glsl"
#include "lights.glsl"
#include "classic.glsl"
#include "classic_pixel.glsl"

out vec4 fragColor;

float highlight(vec3 N, vec3 L, vec3 V) {
    return dot(N, normalize(L + V));
}

void main() {
    fragColor = litColor();
}
