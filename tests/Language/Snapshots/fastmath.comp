#version 450

layout(local_size_x = 64, local_size_y = 1, local_size_z = 1) in;

layout(std430, set = 0, binding = 0) buffer data_block { float data[]; };

layout(push_constant) uniform Arguments
{
    layout(offset = 0) int countX;
};

// fastmath
void main()
{
    if (gl_GlobalInvocationID.x >= uint(countX))
        return;
    int i = int(gl_GlobalInvocationID.x);
    data[i] = sin(data[i]) / sqrt(data[i] + 1.0);
}
