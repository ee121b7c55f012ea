#version 400 core
layout(vertices = 3) out;

uniform float tessLevel = 6.0;

in Corner { vec3 position, normal; } given[];
out Corner { vec3 position, normal; } kept[];

void main() {
    kept[gl_InvocationID].position = given[gl_InvocationID].position;
    kept[gl_InvocationID].normal = given[gl_InvocationID].normal;
    gl_TessLevelOuter[0] = gl_TessLevelOuter[1] = gl_TessLevelOuter[2] = tessLevel;
    gl_TessLevelInner[0] = tessLevel;
}
