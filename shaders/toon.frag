#version 330 core
// Toon shading: Phong's colour, darkened in four bands of brightness.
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
    vec4 color = litColor();
    float brightness = (color.r + color.g + color.b) / 3.0;
    float band = brightness > 0.95 ? 1.0 : brightness > 0.5 ? 0.6 : brightness > 0.25 ? 0.3 : 0.2;
    fragColor = vec4(color.rgb * band, color.a);
}
