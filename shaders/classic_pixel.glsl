// The classic model, worked out for this pixel.
vec4 litColor() {
    vec4 diffuse = diffuseColor() * vColor;
#ifdef MS_NO_NORMALS
    // Points and lines without normals have no side to light.
    vec3 color = emissiveColor() + diffuse.rgb;
#else
    vec3 V = normalize(eyePosition - vPosition);
    Reflected light = reflectAllLights(vPosition, shadingNormal(V), V);
    vec3 color = emissiveColor() + material.ambient * light.ambient + diffuse.rgb * light.diffuse +
                 specularColor() * light.specular;
#endif
    return vec4(color, coverage(diffuse.a));
}
