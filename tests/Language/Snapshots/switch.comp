#version 450

layout(local_size_x = 64, local_size_y = 1, local_size_z = 1) in;

layout(std430, set = 0, binding = 0) buffer codes_block { int codes[]; };

layout(push_constant) uniform Arguments
{
    layout(offset = 0) int countX;
};

// switch
void main()
{
    if (gl_GlobalInvocationID.x >= uint(countX))
        return;
    int i = int(gl_GlobalInvocationID.x);
    int t = codes[i];
    if (t == 0)
    {
        codes[i] = 10;
    }
    else if (t == 1 || t == 2)
    {
        return;
    }
    else if (t > 100)
    {
        codes[i] /= 2;
    }
    else
    {
        codes[i] = -1;
    }
}
