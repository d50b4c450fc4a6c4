#version 450
#extension GL_EXT_shader_8bit_storage : require

layout(local_size_x = 64, local_size_y = 1, local_size_z = 1) in;

layout(std430, set = 0, binding = 0) buffer pixels_block { uint8_t pixels[]; };

layout(push_constant) uniform Arguments
{
    layout(offset = 0) int countX;
    layout(offset = 12) uint bias;
};

// bytes
void main()
{
    if (gl_GlobalInvocationID.x >= uint(countX))
        return;
    int bias_2 = int(bias & 255u);
    int i = int(gl_GlobalInvocationID.x);
    pixels[i] = uint8_t(uint(min(int(uint(pixels[i])) + bias_2, 255) & 255));
}
