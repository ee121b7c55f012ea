struct Material {
    vec3 ambient, diffuse, specular, emissive;
    float shininess, metallic, roughness;
    float opacity, alphaCutoff;
};
uniform Material material;
