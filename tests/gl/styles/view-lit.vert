#version 330 core
in vec3 aPos, aNormal;
uniform mat4 model, view, projection;
uniform mat3 normalMatrix;
uniform vec3 lightPos;
out vec3 FragPos, Normal, LightPos;
void main() {
    gl_Position = projection * view * model * vec4(aPos, 1.0);
    FragPos = vec3(view * model * vec4(aPos, 1.0));
    Normal = normalMatrix * aNormal;
    LightPos = vec3(view * vec4(lightPos, 1.0));
}
