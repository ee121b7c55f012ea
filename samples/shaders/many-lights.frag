#version 330 core
// The Lights and Material panels fill these structs. Slots with no light stay black.
#include "reflection.glsl"

struct Material {
    sampler2D diffuseMap;
    vec3 diffuse, specular;
    float shininess;
};
struct DirLight {
    vec3 direction, diffuse, specular;
};
struct PointLight {
    vec3 position, diffuse, specular;
    float constant, linear, quadratic;
};
struct SpotLight {
    vec3 position, direction, diffuse, specular;
    float cutOff, outerCutOff;
};

uniform Material material;
uniform DirLight dirLight;
uniform PointLight pointLights[4];
uniform SpotLight spotLight;
uniform vec3 ambientLight;
uniform vec3 viewPos;

in vec3 FragPos;
in vec3 Normal;
in vec2 TexCoords;
out vec4 FragColor;

vec3 albedo = vec3(1.0);

vec3 lit(vec3 L, vec3 diffuse, vec3 specular) {
    vec2 shares = phong(normalize(Normal), L, normalize(viewPos - FragPos), material.shininess);
    return albedo * diffuse * shares.x + material.specular * specular * shares.y;
}

void main() {
    albedo = material.diffuse * texture(material.diffuseMap, TexCoords).rgb;
    vec3 color = albedo * ambientLight;
    color += lit(normalize(-dirLight.direction), dirLight.diffuse, dirLight.specular);

    for (int i = 0; i < 4; i++) {
        PointLight light = pointLights[i];
        float d = distance(light.position, FragPos);
        float fade = 1.0 / (light.constant + light.linear * d + light.quadratic * d * d);
        color += fade * lit((light.position - FragPos) / d, light.diffuse, light.specular);
    }

    vec3 toSpot = normalize(spotLight.position - FragPos);
    float theta = dot(toSpot, normalize(-spotLight.direction));
    float cone = (theta - spotLight.outerCutOff) / (spotLight.cutOff - spotLight.outerCutOff);
    color += clamp(cone, 0.0, 1.0) * lit(toSpot, spotLight.diffuse, spotLight.specular);

    FragColor = vec4(color, 1.0);
}
