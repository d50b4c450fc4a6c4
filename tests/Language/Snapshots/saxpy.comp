#version 450

layout(local_size_x = 64, local_size_y = 1, local_size_z = 1) in;

layout(std430, set = 0, binding = 0) buffer y_block { precise float y[]; };
layout(std430, set = 0, binding = 1) buffer x_block { float x[]; };
layout(std430, set = 0, binding = 2) buffer faults_block { int faults[]; };

layout(push_constant) uniform Arguments
{
    layout(offset = 0) int countX;
    layout(offset = 12) float a;
    layout(offset = 16) int y_Length;
    layout(offset = 20) int x_Length;
    layout(offset = 24) int kernelId;
};

// saxpy
void main()
{
    if (gl_GlobalInvocationID.x >= uint(countX))
        return;
    int faultSite = -1;
    int faultIndex = 0;
    int faultLength = 0;
    int i = int(gl_GlobalInvocationID.x);
    if (uint(i) >= uint(y_Length))
    {
        faultSite = 0;
        faultIndex = i;
        faultLength = y_Length;
    }
    else if (uint(i) >= uint(x_Length))
    {
        faultSite = 1;
        faultIndex = i;
        faultLength = x_Length;
    }
    else
    {
        y[i] = a * x[i] + y[i];
    }
    if (faultSite >= 0)
    {
        int previous = atomicCompSwap(faults[0], 0, kernelId);
        if (previous == 0)
        {
            faults[1] = faultSite;
            faults[2] = faultIndex;
            faults[3] = faultLength;
        }
    }
}
