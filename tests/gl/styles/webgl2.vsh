#version 300 es
in vec4 a_position;
in vec3 a_normal;
uniform mat4 u_world, u_worldViewProjection, u_worldInverseTranspose;
uniform vec3 u_lightWorldPosition;
out vec3 v_normal, v_surfaceToLight;
void main() {
    gl_Position = u_worldViewProjection * a_position;
    v_normal = mat3(u_worldInverseTranspose) * a_normal;
    v_surfaceToLight = u_lightWorldPosition - (u_world * a_position).xyz;
}
