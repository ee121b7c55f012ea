#version 450
layout(set = 0, binding = 0) uniform UniformBufferObject { mat4 view; mat4 proj; } ubo;
layout(push_constant) uniform Push { mat4 model; } push;
layout(location = 0) in vec3 inPosition;
layout(location = 1) in vec3 inNormal;
layout(location = 0) out vec3 outNormal;
layout(location = 1) out vec3 outPosition;
void main() {
    outNormal = mat3(push.model) * inNormal;
    outPosition = vec3(push.model * vec4(inPosition, 1));
    gl_Position = ubo.proj * ubo.view * vec4(outPosition, 1);
}
