#version 330 core
uniform mat4 modelViewProjection;

in vec3 aPosition;

void main() {
    gl_Position = modelViewProjection * vec4(aPosition, 1.0);
}
