#version 330 core
// Gouraud shading: the vertex stage did the lighting, and this one applies the material.
#include "material.glsl"
#include "maps.glsl"

in vec3 vAmbient, vDiffuse, vSpecular, vBackDiffuse, vBackSpecular;
in float vFacing, vAlpha;
out vec4 fragColor;

void main() {
    bool behind = !gl_FrontFacing && vFacing < 0.0;
    vec4 diffuse = diffuseColor();
    vec3 color = emissiveColor() + material.ambient * vAmbient +
                 diffuse.rgb * (behind ? vBackDiffuse : vDiffuse) +
                 specularColor() * (behind ? vBackSpecular : vSpecular);
    fragColor = vec4(color, coverage(diffuse.a * vAlpha));
}
