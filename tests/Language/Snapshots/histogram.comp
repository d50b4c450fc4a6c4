#version 450

layout(local_size_x = 64, local_size_y = 1, local_size_z = 1) in;

layout(std430, set = 0, binding = 0) buffer samples_block { float samples[]; };
layout(std430, set = 0, binding = 1) buffer counts_block { int counts[]; };
layout(std430, set = 0, binding = 2) buffer faults_block { int faults[]; };

layout(push_constant) uniform Arguments
{
    layout(offset = 12) int samples_Length;
    layout(offset = 16) int counts_Length;
    layout(offset = 20) int kernelId;
};

shared int local[64];

int ToInt32(float a)
{
    int inRange = int(a >= -2.1474836e+09 && a < 2.1474836e+09 ? a : 0.0);
    return a >= 2.1474836e+09 ? 2147483647 : a < -2.1474836e+09 ? -2147483647 - 1 : inRange;
}

int BinOf(float value)
{
    precise float exact; // Arithmetic that is assigned to it is not fused.
    return min(max(ToInt32((exact = value * 64.0)), 0), 63);
}

// histogram
void main()
{
    int faultSite = -1;
    int faultIndex = 0;
    int faultLength = 0;
    int lane = int(gl_LocalInvocationIndex);
    local[lane] = 0;
    memoryBarrierBuffer(); barrier();
    if (gl_GlobalInvocationID.x >= uint(samples_Length) && faultSite < 0)
    {
        faultSite = 1;
        faultIndex = int(gl_GlobalInvocationID.x);
        faultLength = samples_Length;
    }
    int t = BinOf(samples[gl_GlobalInvocationID.x < uint(samples_Length) ? int(gl_GlobalInvocationID.x) : 0]);
    if (uint(t) >= 64u && faultSite < 0)
    {
        faultSite = 3;
        faultIndex = t;
        faultLength = 64;
    }
    if (faultSite < 0)
    {
        atomicAdd(local[t], 1);
    }
    memoryBarrierBuffer(); barrier();
    if (uint(lane) >= uint(counts_Length) && faultSite < 0)
    {
        faultSite = 4;
        faultIndex = lane;
        faultLength = counts_Length;
    }
    if (faultSite < 0)
    {
        atomicAdd(counts[lane], local[lane]);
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
