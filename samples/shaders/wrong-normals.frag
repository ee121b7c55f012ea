#version 330 core
uniform vec3 lightDir, lightColor, Kd;

in vec3 worldPos;
in vec3 worldNormal;
out vec4 color;

void main() {
    vec3 N = normalize(worldNormal);
    float diffuse = max(dot(N, -lightDir), 0.0);
    color = vec4(Kd * lightColor * diffuse, 1.0);
}
