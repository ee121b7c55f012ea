#version 400 core
in vec3 inPosition;
in vec3 inNormal;
out Corner { vec3 position, normal; } corner;

void main() {
    corner.position = inPosition;
    corner.normal = normalize(inNormal);
}
