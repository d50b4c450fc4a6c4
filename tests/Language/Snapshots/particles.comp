#version 450
#extension GL_EXT_shader_8bit_storage : require

layout(local_size_x = 64, local_size_y = 1, local_size_z = 1) in;

layout(std430, set = 0, binding = 0) buffer particles_block { precise float particles[]; };
layout(std430, set = 0, binding = 0) buffer particles_as_uint8_t_block { uint8_t particles_as_uint8_t[]; };

layout(push_constant) uniform Arguments
{
    layout(offset = 0) int countX;
    layout(offset = 12) float dt;
};

// particles
void main()
{
    if (gl_GlobalInvocationID.x >= uint(countX))
        return;
    int at = int(gl_GlobalInvocationID.x);
    float particles_X = particles[at * 7];
    float particles_Y = particles[at * 7 + 1];
    float particles_Z = particles[at * 7 + 2];
    int at_2 = int(gl_GlobalInvocationID.x);
    float particles_X_2 = particles[at_2 * 7 + 3];
    float particles_Y_2 = particles[at_2 * 7 + 4];
    float particles_Z_2 = particles[at_2 * 7 + 5];
    int at_3 = int(gl_GlobalInvocationID.x);
    particles[at_3 * 7] = particles_X + particles_X_2 * dt;
    particles[at_3 * 7 + 1] = particles_Y + particles_Y_2 * dt;
    particles[at_3 * 7 + 2] = particles_Z + particles_Z_2 * dt;
    particles_as_uint8_t[uint(int(gl_GlobalInvocationID.x)) * 28 + 24] = uint8_t(uint(particles[int(gl_GlobalInvocationID.x) * 7 + 1] < 0.0 ? 1 : 0));
}
