#shader vertex
#version 330 core
layout(location = 0) in vec3 first;
layout(location = 1) in vec3 second;
uniform mat4 u_ViewProjection, u_Transform;
uniform mat4 normal;
out vec3 v_Position, v_Normal;
void main() {
    v_Position = vec3(u_Transform * vec4(first, 1));
    v_Normal = mat3(normal) * second;
    gl_Position = u_ViewProjection * vec4(v_Position, 1);
}

#shader fragment
#version 330 core
uniform vec3 pointLightPos, pointLightIntensity, Kd;
in vec3 v_Position, v_Normal;
out vec4 color;
void main() {
    color = vec4(Kd * pointLightIntensity * dot(normalize(v_Normal), normalize(pointLightPos - v_Position)), 1);
}
