#ifdef GL_ES
#define LOWP lowp
precision mediump float;
#else
#define LOWP
#endif
uniform sampler2D u_diffuseTexture;
uniform LOWP vec4 u_diffuseColor;
varying vec2 v_diffuseUV;
varying LOWP vec3 v_light;
void main() {
    gl_FragColor = texture2D(u_diffuseTexture, v_diffuseUV) * u_diffuseColor * vec4(v_light, 1.0);
}
