#version 330 core
// One flat colour.
uniform vec3 fillColor = vec3(0.9, 0.55, 0.2);

out vec4 fragColor;

void main() {
    fragColor = vec4(fillColor, 1.0);
}
