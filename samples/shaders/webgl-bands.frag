#version 100
precision mediump float;

uniform vec3 uLightDirection, uLightColor, uAmbientColor, uDiffuseColor;
uniform float uBands;

varying vec3 vNormal;

void main() {
    float light = max(dot(normalize(vNormal), uLightDirection), 0.0);
    gl_FragColor = vec4(uDiffuseColor * (uAmbientColor + uLightColor * ceil(light * uBands) / uBands), 1.0);
}
