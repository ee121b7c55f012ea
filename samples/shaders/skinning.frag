#version 330 core
uniform vec3 lightDirection, lightColor, baseColor;
in vec3 worldNormal;
out vec4 color;

void main() {
    color = vec4(baseColor * lightColor * max(dot(normalize(worldNormal), -lightDirection), 0.0), 1.0);
}
