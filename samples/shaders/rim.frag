#version 330 core
// A lone fragment shader: meshscope makes a vertex shader that feeds its inputs.
// The three uniforms with initialisers become a colour button and two sliders.
uniform vec3 rimColor = vec3(0.2, 0.6, 1.0);
uniform float rimPower = 3.0;
uniform float rimStrength = 1.0;

uniform vec3 Kd, lightDir, lightColor, cameraPos;

in vec3 vWorldPos;
in vec3 vNormal;
out vec4 color;

void main() {
    vec3 N = normalize(vNormal);
    float facing = max(dot(N, normalize(cameraPos - vWorldPos)), 0.0);
    float rim = rimStrength * pow(1.0 - facing, rimPower);
    color = vec4(Kd * lightColor * max(dot(N, lightDir), 0.0) + rim * rimColor, 1.0);
}
