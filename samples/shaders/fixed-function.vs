// GLSL from before 2009, with no #version: everything comes from fixed-function state.
varying vec3 N;
varying vec3 eyeSpace;

void main() {
    N = gl_NormalMatrix * gl_Normal;
    eyeSpace = vec3(gl_ModelViewMatrix * gl_Vertex);
    gl_TexCoord[0] = gl_TextureMatrix[0] * gl_MultiTexCoord0;
    gl_Position = ftransform();
}
