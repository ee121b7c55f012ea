#version 330 core
// Phong shading: the highlight is where the light's reflection meets the eye.
#include "material.glsl"
#include "maps.glsl"
#include "surface.glsl"
#include "lights.glsl"
#include "classic.glsl"
#include "classic_pixel.glsl"

out vec4 fragColor;

float highlight(vec3 N, vec3 L, vec3 V) {
    return dot(V, reflect(-L, N));
}

void main() {
    fragColor = litColor();
}
