#version 450
layout(set = 1, binding = 0) uniform Scene { vec4 lightPos; vec4 lightColor; vec4 baseColor; } scene;
layout(location = 0) in vec3 inNormal;
layout(location = 1) in vec3 inPosition;
layout(location = 0) out vec4 outColor;
void main() {
    float diffuse = dot(normalize(inNormal), normalize(scene.lightPos.xyz - inPosition));
    outColor = vec4(scene.baseColor.rgb * scene.lightColor.rgb * diffuse, 1);
}
