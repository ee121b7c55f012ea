precision highp float;
struct DirectionalLight { vec3 direction; vec3 color; };
uniform DirectionalLight directionalLights[2];
uniform vec3 diffuse;
uniform sampler2D map;
varying vec3 vNormal;
varying vec2 vUv;
void main() {
    vec3 sum = vec3(0.0);
    for (int i = 0; i < 2; i++) {
        sum += directionalLights[i].color * max(dot(normalize(vNormal), directionalLights[i].direction), 0.0);
    }
    gl_FragColor = vec4(sum * diffuse, 1.0) * texture2D(map, vUv);
}
