#version 330
#define MAX_LIGHTS 4
struct Light { int enabled; int type; vec3 position; vec3 target; vec4 color; };
uniform Light lights[MAX_LIGHTS];
uniform sampler2D texture0;
uniform vec4 colDiffuse;
in vec3 fragPosition, fragNormal;
in vec2 fragTexCoord;
in vec4 fragColor;
out vec4 finalColor;
void main() {
    vec3 sum = vec3(0.0);
    for (int i = 0; i < MAX_LIGHTS; i++) {
        if (lights[i].enabled == 1) {
            vec3 way = lights[i].position - (lights[i].type == 0 ? lights[i].target : fragPosition);
            sum += lights[i].color.rgb * max(dot(normalize(fragNormal), normalize(way)), 0.0);
        }
    }
    finalColor = texture(texture0, fragTexCoord) * colDiffuse * fragColor * vec4(sum, 1.0);
}
