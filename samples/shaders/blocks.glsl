#version 330 core
// Both stages in one file, with everything in uniform blocks. The Shader panel shows their padding.
layout(std140) uniform Camera {
    mat4 viewProjection;
    vec3 position;
} camera;

layout(std140) uniform Object {
    mat4 worldMatrix;
    mat3 normalMatrix;
    vec3 Kd;
    vec3 Ks;
    float Ns;
};

struct Light {
    vec3 position;
    vec3 color;
};
layout(std140) uniform Lights {
    int lightCount;
    Light lights[8];
};

#if defined(VERTEX)

in vec3 a_position;
in vec3 a_normal;
out Surface { vec3 position, normal; } surface;

void main() {
    surface.position = (worldMatrix * vec4(a_position, 1.0)).xyz;
    surface.normal = normalMatrix * a_normal;
    gl_Position = camera.viewProjection * vec4(surface.position, 1.0);
}

#elif defined(FRAGMENT)

#include "reflection.glsl"

in Surface { vec3 position, normal; } surface;
out vec4 color;

void main() {
    vec3 N = normalize(surface.normal);
    vec3 V = normalize(camera.position - surface.position);
    color = vec4(0.0, 0.0, 0.0, 1.0);
    for (int i = 0; i < lightCount; i++) {
        vec2 shares = phong(N, normalize(lights[i].position - surface.position), V, Ns);
        color.rgb += lights[i].color * (Kd * shares.x + Ks * shares.y);
    }
}

#endif
