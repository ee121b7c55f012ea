#version 110
void main() {
    vec3 n = normalize(gl_NormalMatrix * gl_Normal);
    float share = max(dot(n, normalize(vec3(gl_LightSource[0].position))), 0.0);
    gl_FrontColor = share * gl_FrontMaterial.diffuse * gl_LightSource[0].diffuse;
    gl_Position = gl_ProjectionMatrix * gl_ModelViewMatrix * gl_Vertex;
}
