layout(location = 0) in vec3 position;

#ifdef INSTANCED
layout(location = 1) in mat4 projection;
layout(location = 5) in mat4 view;
layout(location = 9) in mat4 model;
#else
uniform mat4 projection;
uniform mat4 view;
uniform mat4 model;
#endif

#ifdef PAIRS
// Two objects in one draw. Vertices from this one on belong to the second.
uniform int second_from;
uniform mat4 second_projection;
uniform mat4 second_model;
uniform vec4 colour;
uniform vec4 second_colour;
flat out vec4 shade;
#define OWN(first, second) (gl_VertexID < second_from ? first : second)
#else
#define OWN(first, second) first
#endif

#ifdef NUMBERED
// OpenGL ES 3.0 has no gl_PrimitiveID, so each vertex brings its triangle's number.
layout(location = 1) in highp vec3 tag;
uniform int first_number;
flat out vec4 shade;
#endif

#ifdef MASKED
out highp vec2 mask_place;
#endif

#ifdef FRAGMENT_DEPTH
out vec2 clip_zw;
#endif

// Multiplied by w, which the fixed pipeline divides out again.
float to_clip_z(float depth, float w) {
#ifdef ZERO_TO_ONE
    return depth * w;
#else
    return (2.0 * depth - 1.0) * w;
#endif
}

#ifdef SNAPPED
// Steps of the grid from the middle of the viewport to its edges.
uniform highp vec2 grid_steps;

// Only the way to the nearest grid point is added. Where float32 is coarser than the grid, that is exactly zero.
highp vec4 snapped(highp vec4 clip) {
    highp vec2 place = clip.xy / clip.w * grid_steps + grid_steps;
    highp vec2 way = (roundEven(place) - place) / grid_steps * clip.w;
    // A vertex in the camera's plane has no place on the screen.
    if (all(lessThan(abs(place), vec2(8388608.0 * 1048576.0)))) clip.xy += way;
    return clip;
}
#endif

void main() {
#ifdef FLAT
    // A compiler adds three terms in another order than four, and the planes' results rest on that rounding.
    vec4 clip = projection * (view * (model * vec4(position.xy, 0.0, 1.0)));
#else
    vec4 clip = OWN(projection, second_projection) * (view * (OWN(model, second_model) * vec4(position, 1.0)));
#endif
#ifdef FRAGMENT_DEPTH
    clip_zw = clip.zw;
#endif
#ifdef VERTEX_DEPTH
    clip.z = to_clip_z(technique_depth(clip.w, clip.z), clip.w);
#endif
#ifdef CONSERVATIVE
    // The rasterised depth has to be a bound on the written one, so it is taken a little nearer.
    clip.z = to_clip_z(technique_depth(clip.w * 0.99, clip.z * 0.99), clip.w);
#endif
#ifdef PAIRS
    shade = OWN(colour, second_colour);
#endif
#ifdef NUMBERED
    int bits = first_number + int(tag.x);
    shade = vec4(ivec4(bits, bits >> 8, bits >> 16, 255) & 255) / 255.0;
#endif
#ifdef MASKED
    mask_place = tag.yz;
#endif
#ifdef SNAPPED
    gl_Position = snapped(clip);
#else
    gl_Position = clip;
#endif
}
