#version 330 core
uniform vec3 edgeColor = vec3(0.05, 0.1, 0.2);
uniform float edgePixels = 1.0;
uniform vec3 u_sunDirection, u_sunColor, u_albedo;

in vec3 barycentric;
flat in vec3 faceNormal;
out vec4 color;

void main() {
    vec3 pixels = barycentric / fwidth(barycentric);
    float inside = smoothstep(0.0, edgePixels, min(pixels.x, min(pixels.y, pixels.z)));
    vec3 face = u_albedo * u_sunColor * max(dot(faceNormal, -u_sunDirection), 0.0);
    color = vec4(mix(edgeColor, face, inside), 1.0);
}
