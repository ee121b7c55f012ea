// The diffuse and specular shares of one light. All three vectors have unit length.
vec2 phong(vec3 N, vec3 L, vec3 V, float shininess) {
    float diffuse = max(dot(N, L), 0.0);
    float specular = pow(max(dot(V, reflect(-L, N)), 0.0), shininess);
    return vec2(diffuse, diffuse > 0.0 ? specular : 0.0);
}
