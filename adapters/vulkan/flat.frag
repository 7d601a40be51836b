#version 450
layout(location = 0) flat in float level;
layout(location = 0) out vec4 colour;

void main() { colour = vec4(level, level, level, 1.0); }
