#version 300 es
precision mediump float;
in vec3 v_normal, v_surfaceToLight;
uniform vec3 u_lightColor, u_diffuse;
out vec4 outColor;
void main() {
    outColor = vec4(u_diffuse * u_lightColor * dot(normalize(v_normal), normalize(v_surfaceToLight)), 1);
}
