// A Shadertoy image shader. The timeline drives iTime.
void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = (2.0 * fragCoord - iResolution.xy) / iResolution.y;
    vec3 wave = cos(20.0 * length(p) - 3.0 * iTime + vec3(0.0, 1.0, 2.0));
    fragColor = vec4(0.5 + 0.5 * wave, 1.0);
}
