#version 410
layout(location = 0) in vec3 VertexPosition;
layout(location = 1) in vec3 VertexNormal;
uniform mat4 ModelViewMatrix, MVP;
uniform mat3 NormalMatrix;
layout(location = 0) out vec3 Position;
layout(location = 1) out vec3 Normal;
void main() {
    Normal = NormalMatrix * VertexNormal;
    Position = (ModelViewMatrix * vec4(VertexPosition, 1.0)).xyz;
    gl_Position = MVP * vec4(VertexPosition, 1.0);
}
