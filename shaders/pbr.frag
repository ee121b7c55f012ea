#version 330 core
// The metallic-roughness model of glTF 2.0. Light is linear until the last line makes it sRGB.
#include "material.glsl"
#include "maps.glsl"
#include "surface.glsl"
#include "lights.glsl"

// A sampler whose name ends in Srgb is decoded to linear light before it is filtered.
uniform sampler2D baseColorMapSrgb, emissiveMapSrgb;
uniform sampler2D metallicRoughnessMap, occlusionMap;
uniform mat3 metallicRoughnessMapTransform, occlusionMapTransform;
uniform float occlusionMapStrength;

// A panorama whose mip levels 0 to 4 are blurred for roughness 0 to 1.
uniform sampler2D environmentMap;
uniform float environmentStrength;
uniform float exposure;

out vec4 fragColor;

const float PI = 3.14159265359;

// The material at this pixel.
vec3 diffuseAlbedo, f0;
float roughness;

// A light's diffuse colour is its radiance. The terms are those of the specification's appendix B.
void reflectLight(Incoming light, vec3 N, vec3 V, inout Reflected sum) {
    vec3 H = normalize(light.toLight + V);
    float NdotL = max(dot(N, light.toLight), 0.0);
    float NdotV = abs(dot(N, V));
    float NdotH = max(dot(N, H), 0.0);
    float alpha = max(roughness * roughness, 0.002); // a perfect mirror would hide the light
    float alpha2 = alpha * alpha;

    float spread = NdotH * NdotH * (alpha2 - 1.0) + 1.0;
    float distribution = alpha2 / (PI * spread * spread);
    float visibility = 1.0 / ((NdotL + sqrt(alpha2 + (1.0 - alpha2) * NdotL * NdotL)) *
                              (NdotV + sqrt(alpha2 + (1.0 - alpha2) * NdotV * NdotV)));
    float edge = clamp(1.0 - dot(V, H), 0.0, 1.0);
    float grazing = edge * edge * edge * edge * edge;

    sum.ambient += light.ambient;
    if (NdotL > 0.0) {
        sum.diffuse += light.diffuse * NdotL * (1.0 - mix(0.04, 1.0, grazing)) / PI;
        sum.specular += light.diffuse * NdotL * mix(f0, vec3(1.0), grazing) * distribution * visibility;
    }
}

vec3 environment(vec3 direction, float blur) {
    vec2 uv = vec2(atan(direction.x, 1e-9 - direction.z) / (2.0 * PI) + 0.5,
                   acos(clamp(direction.y, -1.0, 1.0)) / PI);
    return environmentStrength * textureLod(environmentMap, uv, 4.0 * blur).rgb;
}

// Light from all around. What share of it is mirrored comes from Schlick's Fresnel term, damped
// for rough surfaces, which also lose some light between their facets.
vec3 surroundings(vec3 N, vec3 V, vec3 ambient) {
    float edge = 1.0 - clamp(dot(N, V), 0.0, 1.0);
    float grazing = edge * edge * edge * edge * edge;
    vec3 mirrored = mix(f0, max(f0, vec3(1.0 - roughness)), grazing) *
                    (1.0 - 0.35 * roughness * roughness);
    return (environment(N, 1.0) + ambient) * diffuseAlbedo * (1.0 - mirrored) +
           (environment(reflect(-V, N), roughness) + ambient) * mirrored;
}

vec3 shade(vec3 baseColor) {
    float metallic = material.metallic;
    roughness = material.roughness;
#ifdef MS_METALLIC_ROUGHNESS_MAP
    vec4 texel = texture(metallicRoughnessMap,
                         texCoord(MS_METALLIC_ROUGHNESS_MAP, metallicRoughnessMapTransform));
    roughness *= texel.g;
    metallic *= texel.b;
#endif
    diffuseAlbedo = baseColor * (1.0 - metallic);
    f0 = mix(vec3(0.04), baseColor, metallic);

    float occlusion = 1.0;
#ifdef MS_OCCLUSION_MAP
    float open = texture(occlusionMap, texCoord(MS_OCCLUSION_MAP, occlusionMapTransform)).r;
    occlusion = mix(1.0, open, occlusionMapStrength);
#endif

    vec3 V = normalize(eyePosition - vPosition);
    vec3 N = shadingNormal(V);
    Reflected light = reflectAllLights(vPosition, N, V);
    return diffuseAlbedo * light.diffuse + light.specular +
           occlusion * surroundings(N, V, light.ambient);
}

vec3 toSrgb(vec3 linear) {
    vec3 curve = 1.055 * pow(max(linear, 0.0031308), vec3(1.0 / 2.4)) - 0.055;
    return mix(curve, 12.92 * linear, lessThan(linear, vec3(0.0031308)));
}

void main() {
    vec4 baseColor = vec4(material.diffuse, 1.0) * vColor;
#ifdef MS_DIFFUSE_MAP
    baseColor *= texture(baseColorMapSrgb, texCoord(MS_DIFFUSE_MAP, diffuseMapTransform));
#endif
    vec3 emissive = material.emissive;
#ifdef MS_EMISSIVE_MAP
    emissive *= texture(emissiveMapSrgb, texCoord(MS_EMISSIVE_MAP, emissiveMapTransform)).rgb;
#endif

#if defined(MS_UNLIT)
    vec3 color = baseColor.rgb;
#elif defined(MS_NO_NORMALS)
    vec3 color = exposure * (emissive + baseColor.rgb);
#else
    vec3 color = exposure * (emissive + shade(baseColor.rgb));
#endif
    fragColor = vec4(toSrgb(color), coverage(baseColor.a));
}
