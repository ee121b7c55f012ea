#version 330
struct BaseLight { vec3 Color; float DiffuseIntensity; };
struct Attenuation { float Constant, Linear, Exp; };
struct PointLight { BaseLight Base; vec3 Position; Attenuation Atten; };
struct Material { vec3 DiffuseColor, SpecularColor; };
uniform int gNumPointLights;
uniform PointLight gPointLights[2];
uniform Material gMaterial;
uniform vec3 gEyeWorldPos;
uniform float gSpecularPower;
in vec3 Normal0, WorldPos0;
out vec4 FragColor;
void main() {
    FragColor = vec4(0, 0, 0, 1);
    for (int i = 0; i < gNumPointLights; i++) {
        PointLight l = gPointLights[i];
        vec3 travel = WorldPos0 - l.Position, n = normalize(Normal0);
        float d = length(travel);
        float highlight = pow(max(dot(normalize(gEyeWorldPos - WorldPos0), reflect(travel / d, n)), 0.0), gSpecularPower);
        vec3 reflected = gMaterial.DiffuseColor * max(dot(n, -travel / d), 0.0) + gMaterial.SpecularColor * highlight;
        FragColor.rgb += l.Base.Color * l.Base.DiffuseIntensity * reflected /
                         (l.Atten.Constant + l.Atten.Linear * d + l.Atten.Exp * d * d);
    }
}
