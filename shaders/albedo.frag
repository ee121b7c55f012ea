#version 330 core
// The diffuse map times the diffuse colour, unlit.
#include "material.glsl"
#include "maps.glsl"

out vec4 fragColor;

void main() {
    vec4 diffuse = diffuseColor();
    fragColor = vec4(diffuse.rgb, coverage(diffuse.a));
}
