#version 450

layout(local_size_x = 8, local_size_y = 8, local_size_z = 1) in;

layout(std430, set = 0, binding = 0) buffer steps_block { int steps[]; };
layout(std430, set = 0, binding = 1) buffer faults_block { int faults[]; };

layout(push_constant) uniform Arguments
{
    layout(offset = 0) int countX;
    layout(offset = 4) int countY;
    layout(offset = 12) float scale;
    layout(offset = 16) int limit;
    layout(offset = 24) int steps_Size0;
    layout(offset = 28) int steps_Size1;
    layout(offset = 32) int kernelId;
};

// mandelbrot
void main()
{
    precise float exact; // Arithmetic that is assigned to it is not fused.
    if (gl_GlobalInvocationID.x >= uint(countX) || gl_GlobalInvocationID.y >= uint(countY))
        return;
    int faultSite = -1;
    int faultIndex = 0;
    int faultLength = 0;
    int x = int(gl_GlobalInvocationID.x);
    int y = int(gl_GlobalInvocationID.y);
    precise float c_Real = float(x) * scale - 2.0;
    precise float c_Imaginary = float(y) * scale - 1.0;
    precise float z_Real = 0.0;
    precise float z_Imaginary = 0.0;
    int n = 0;
    for (; n < limit && (exact = z_Real * z_Real + z_Imaginary * z_Imaginary) < 4.0; n++)
    {
        precise float t = z_Imaginary * z_Real + z_Real * z_Imaginary + c_Imaginary;
        z_Real = z_Real * z_Real - z_Imaginary * z_Imaginary + c_Real;
        z_Imaginary = t;
    }
    if (uint(y) >= uint(steps_Size0))
    {
        faultSite = 0;
        faultIndex = y;
        faultLength = steps_Size0;
    }
    else if (uint(x) >= uint(steps_Size1))
    {
        faultSite = 1;
        faultIndex = x;
        faultLength = steps_Size1;
    }
    else
    {
        steps[y * steps_Size1 + x] = n;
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
