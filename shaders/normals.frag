#version 330 core
// The absolute value of the object-space normal: red along X, green along Y, blue along Z.
#if defined(MS_FACETED)
in vec3 vPosition;
#elif defined(MS_NO_NORMALS)
const vec3 vNormal = vec3(1.0); // grey, for points and lines that have none
#else
in vec3 vNormal;
#endif
out vec4 fragColor;

void main() {
#ifdef MS_FACETED
    vec3 normal = cross(normalize(dFdx(vPosition)), normalize(dFdy(vPosition)));
#else
    vec3 normal = vNormal;
#endif
    fragColor = vec4(abs(normalize(normal)), 1.0);
}
