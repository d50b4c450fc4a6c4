#version 450

layout(local_size_x = 64, local_size_y = 1, local_size_z = 1) in;

layout(std430, set = 0, binding = 0) buffer result_block { precise float result[]; };
layout(std430, set = 0, binding = 1) buffer source_block { float source[]; };

layout(push_constant) uniform Arguments
{
    layout(offset = 0) int countX;
};

// unrolled
void main()
{
    if (gl_GlobalInvocationID.x >= uint(countX))
        return;
    int i = int(gl_GlobalInvocationID.x);
    precise float sum = 0.0 + source[i + -1];
    sum += source[i];
    sum += source[i + 1];
    result[i] = sum;
}
