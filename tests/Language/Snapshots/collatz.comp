#version 450

layout(local_size_x = 64, local_size_y = 1, local_size_z = 1) in;

layout(std430, set = 0, binding = 0) buffer values_block { uint values[]; };

layout(push_constant) uniform Arguments
{
    layout(offset = 0) int countX;
};

// collatz
void main()
{
    if (gl_GlobalInvocationID.x >= uint(countX))
        return;
    int i = int(gl_GlobalInvocationID.x);
    uint n = values[i];
    uint steps = 0u;
    while (n > 1u)
    {
        n = n % 2u == 0u ? n / 2u : 3u * n + 1u;
        uint t = steps + 1u;
        steps = t;
        if (t == 1000u)
            break;
    }
    values[i] = steps;
}
