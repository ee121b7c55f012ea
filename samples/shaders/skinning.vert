#version 330 core
// Skins by itself. Try it on samples/models/figure.glb, with a clip playing.
in vec3 pos;
in vec3 norm;
in ivec4 boneIds;
in vec4 weights;

const int MAX_BONES = 64;
uniform mat4 finalBonesMatrices[MAX_BONES];
uniform mat4 model, view, projection;

out vec3 worldNormal;

void main() {
    mat4 skin = mat4(0.0);
    for (int i = 0; i < 4; i++) {
        skin += weights[i] * finalBonesMatrices[boneIds[i]];
    }
    worldNormal = transpose(inverse(mat3(model * skin))) * norm;
    gl_Position = projection * view * model * skin * vec4(pos, 1.0);
}
