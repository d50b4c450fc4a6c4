#version 450

layout(local_size_x = 64, local_size_y = 1, local_size_z = 1) in;

layout(std430, set = 0, binding = 0) buffer values_block { int values[]; };

layout(push_constant) uniform Arguments
{
    layout(offset = 0) int countX;
};

// stackalloc
void main()
{
    int counts[4];

    if (gl_GlobalInvocationID.x >= uint(countX))
        return;
    counts[0] = 0;
    counts[1] = 0;
    counts[2] = 0;
    counts[3] = 0;
    int i = int(gl_GlobalInvocationID.x);
    for (int bits = values[i]; bits != 0; bits = int(uint(bits) >> 2))
    {
        int t = bits & 3;
        counts[t]++;
    }
    values[i] = counts[3];
}
