#version 410
uniform struct LightInfo { vec4 Position; vec3 La, Ld, Ls; } Light;
uniform struct MaterialInfo { vec3 Ka, Kd, Ks; float Shininess; } Material;
layout(location = 0) in vec3 P;
layout(location = 1) in vec3 N;
layout(location = 0) out vec4 FragColor;
void main() {
    vec3 n = normalize(N), s = normalize(Light.Position.xyz - P);
    float highlight = pow(max(dot(reflect(-s, n), normalize(-P)), 0.0), Material.Shininess);
    FragColor = vec4(Light.La * Material.Ka + Light.Ld * Material.Kd * max(dot(s, n), 0.0) +
                     Light.Ls * Material.Ks * highlight, 1.0);
}
