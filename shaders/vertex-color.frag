#version 330 core
// The vertices' colours, unlit.
in vec4 vColor;
out vec4 fragColor;

void main() {
    fragColor = vColor;
}
