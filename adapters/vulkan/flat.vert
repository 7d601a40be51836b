#version 450
layout(location = 0) in vec3 position;
layout(location = 0) flat out float level;
layout(set = 0, binding = 0) uniform Camera {
    mat4 projection;
    mat4 view;
};
layout(push_constant) uniform Object {
    mat4 model;
    float grey;
};

void main() {
    level = grey;
    gl_Position = projection * (view * (model * vec4(position, 1.0)));
}
