#version 450
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_basic : require

layout(local_size_x = 64, local_size_y = 1, local_size_z = 1) in;

layout(std430, set = 0, binding = 0) buffer values_block { int values[]; };
layout(std430, set = 0, binding = 1) buffer total_block { int total[]; };

layout(push_constant) uniform Arguments
{
    layout(offset = 0) int countX;
};

// subgroup
void main()
{
    if (gl_GlobalInvocationID.x >= uint(countX))
        return;
    int combined = subgroupAdd(values[int(gl_GlobalInvocationID.x)]);
    if (int(gl_SubgroupInvocationID) == 0)
    {
        atomicAdd(total[0], combined);
    }
}
