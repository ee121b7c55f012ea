#version 330 core
in vec3 FragPos, Normal, LightPos;
uniform vec3 lightColor, objectColor;
out vec4 FragColor;
void main() {
    FragColor = vec4(objectColor * lightColor * dot(normalize(Normal), normalize(LightPos - FragPos)), 1.0);
}
