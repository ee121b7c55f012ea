#version 330 core
uniform mat4 u_model, u_viewProj;
in vec3 a_pos;
out vec3 world;

void main() {
    world = (u_model * vec4(a_pos, 1.0)).xyz;
    gl_Position = u_viewProj * vec4(world, 1.0);
}
