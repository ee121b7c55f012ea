// The classic lighting model: ambient, diffuse and specular terms, with no gamma step.

// The shader that includes this file defines the cosine that makes the highlight.
float highlight(vec3 N, vec3 L, vec3 V);

void reflectLight(Incoming light, vec3 N, vec3 V, inout Reflected sum) {
    float NdotL = dot(N, light.toLight);
    // pow is undefined at 0, so the base stays just above it.
    float spec = pow(max(highlight(N, light.toLight, V), 1e-30), material.shininess);
    sum.ambient += light.ambient;
    sum.diffuse += light.diffuse * max(NdotL, 0.0);
    sum.specular += light.specular * (NdotL > 0.0 ? spec : 0.0);
}
