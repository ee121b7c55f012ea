uniform sampler2D texture;
varying vec3 N;
varying vec3 eyeSpace;

void main() {
    vec3 n = normalize(N);
    vec4 place = gl_LightSource[0].position;
    vec3 L = normalize(place.xyz - eyeSpace * place.w);
    float highlight = pow(max(dot(reflect(-L, n), normalize(-eyeSpace)), 0.0), gl_FrontMaterial.shininess);
    vec4 diffuse = gl_FrontLightProduct[0].diffuse * texture2D(texture, gl_TexCoord[0].st);
    gl_FragColor = gl_FrontLightModelProduct.sceneColor + diffuse * max(dot(n, L), 0.0) +
                   gl_FrontLightProduct[0].specular * highlight;
    gl_FragColor.a = 1.0;
}
