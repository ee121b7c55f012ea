#version 100
// WebGL 1, lighting in view space.
attribute vec3 aVertexPosition;
attribute vec3 aVertexNormal;

uniform mat4 uMVMatrix, uPMatrix;
uniform mat3 uNMatrix;

varying vec3 vNormal;

void main() {
    vNormal = uNMatrix * aVertexNormal;
    gl_Position = uPMatrix * uMVMatrix * vec4(aVertexPosition, 1.0);
}
