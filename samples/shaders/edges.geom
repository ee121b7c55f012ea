#version 330 core
// Gives each triangle its flat normal, and each corner its barycentric coordinates.
layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

in vec3 world[];
out vec3 barycentric;
flat out vec3 faceNormal;

void main() {
    for (int i = 0; i < 3; i++) {
        faceNormal = normalize(cross(world[1] - world[0], world[2] - world[0]));
        barycentric = vec3(i == 0, i == 1, i == 2);
        gl_Position = gl_in[i].gl_Position;
        EmitVertex();
    }
}
