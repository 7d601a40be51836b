layout(location = 0) in float corner;  // 0, 1 or 2; older ANGLE has no gl_VertexID
// One triangle over the whole viewport, in the middle of the clip range of [-1, 1].
#ifdef SHADER_BITS
uniform vec3 sum;
flat out float vertex_kept;
#endif
#ifdef SNAPPING
uniform vec4 corners[3];
#endif

void main() {
    gl_Position = vec4(int(corner) == 1 ? 3.0 : -1.0, int(corner) == 2 ? 3.0 : -1.0, 0.0, 1.0);
#ifdef SHADER_BITS
    vertex_kept = sum.x + sum.y > sum.z ? 1.0 : 0.0;
#endif
#ifdef SNAPPING
    gl_Position = corners[int(corner)];
#endif
}
