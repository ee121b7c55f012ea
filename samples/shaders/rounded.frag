#version 400 core
uniform vec3 dirLightDir, dirLightRadiance, Kd;
in vec3 normal;
out vec4 color;

void main() {
    color = vec4(Kd * dirLightRadiance * max(dot(normalize(normal), -dirLightDir), 0.0), 1.0);
}
