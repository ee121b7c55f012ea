#version 400 core
// Rounds a coarse mesh by pulling new vertices towards the corners' tangent planes.
// Try it on builtin:sphere:8x6.
layout(triangles, equal_spacing, ccw) in;

uniform float roundness = 0.75;
uniform mat4 MVP;
uniform mat3 normalMatrix;

in Corner { vec3 position, normal; } corners[];
out vec3 normal;

void main() {
    vec3 plain = vec3(0.0), curved = vec3(0.0), blended = vec3(0.0);
    for (int i = 0; i < 3; i++) {
        plain += gl_TessCoord[i] * corners[i].position;
        blended += gl_TessCoord[i] * corners[i].normal;
    }
    for (int i = 0; i < 3; i++) {
        float height = dot(plain - corners[i].position, corners[i].normal);
        curved += gl_TessCoord[i] * (plain - height * corners[i].normal);
    }
    normal = normalMatrix * blended;
    gl_Position = MVP * vec4(mix(plain, curved, roundness), 1.0);
}
