attribute vec3 a_position;
attribute vec3 a_normal;
attribute vec2 a_texCoord0;
uniform mat4 u_worldTrans, u_projViewTrans;
uniform mat3 u_normalMatrix;
struct DirectionalLight { vec3 color; vec3 direction; };
uniform DirectionalLight u_dirLights[2];
varying vec2 v_diffuseUV;
varying vec3 v_light;
void main() {
    v_diffuseUV = a_texCoord0;
    v_light = vec3(0.0);
    for (int i = 0; i < 2; i++) {
        vec3 lightDir = -u_dirLights[i].direction;
        v_light += u_dirLights[i].color * clamp(dot(normalize(u_normalMatrix * a_normal), lightDir), 0.0, 1.0);
    }
    gl_Position = u_projViewTrans * u_worldTrans * vec4(a_position, 1.0);
}
