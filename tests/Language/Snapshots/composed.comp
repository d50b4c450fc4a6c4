#version 450

layout(local_size_x = 64, local_size_y = 1, local_size_z = 1) in;

layout(std430, set = 0, binding = 0) buffer data_block { precise float data[]; };

layout(push_constant) uniform Arguments
{
    layout(offset = 0) int countX;
    layout(offset = 16) float gain;
};

precise float square_(float x)
{
    return x * x;
}

// composed
void main()
{
    if (gl_GlobalInvocationID.x >= uint(countX))
        return;
    data[int(gl_GlobalInvocationID.x)] = gain * square_(data[int(gl_GlobalInvocationID.x)]);
}
