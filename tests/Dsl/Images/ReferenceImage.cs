using System.Runtime.InteropServices;

namespace KernelDsl.Tests.Images;

/// <summary>An image on the host, sampled in double precision by the formulas of the Vulkan specification's chapter "Image Operations".</summary>
/// <param name="Channels">Texel by texel, in row-major order.</param>
/// <param name="Sizes">Width first. An array's layers are not among them.</param>
/// <param name="ChannelCount">1, 2 or 4.</param>
internal sealed record ReferenceImage(float[] Channels, int[] Sizes, int ChannelCount)
{
    /// <summary>What a value reads back as once it is stored.</summary>
    public static float Round(TexelFormat format, float value) => format switch
    {
        TexelFormat.Float32 => value,
        TexelFormat.Float16 => (float)(Half)value,
        _ => float.IsNaN(value) ? 0 : (float)(Math.Round(Math.Clamp(value, 0, 1) * 255f) / 255),
    };

    public T[] As<T>()
        where T : unmanaged => MemoryMarshal.Cast<float, T>(Channels).ToArray();

    public double Sample(Sampler sampler, float[] position, int layer, int channel)
    {
        double sum = 0;
        bool isLinear = sampler.Filter == SamplerFilter.Linear;
        for (int corner = 0; corner < (isLinear ? 1 << Sizes.Length : 1); corner++)
        {
            double weight = 1;
            int texel = layer;
            bool isBorder = false;
            for (int axis = Sizes.Length - 1; axis >= 0; axis--)
            {
                double u = (double)position[axis] * Sizes[axis] - (isLinear ? 0.5 : 0), alpha = u - Math.Floor(u);
                int step = (corner >> axis) & 1, index = Wrap(sampler.Address, (int)Math.Floor(u) + step, Sizes[axis]);
                weight *= !isLinear ? 1 : step == 1 ? alpha : 1 - alpha;
                isBorder |= index < 0 || index >= Sizes[axis];
                texel = texel * Sizes[axis] + index;
            }

            sum += weight * (isBorder ? Border(sampler.Border, channel) : Channels[texel * ChannelCount + channel]);
        }

        return sum;
    }

    private static int Border(SamplerBorder border, int channel) =>
        border == SamplerBorder.OpaqueWhite || (border == SamplerBorder.OpaqueBlack && channel == 3) ? 1 : 0;

    private static int Wrap(SamplerAddress mode, int i, int size) => mode switch
    {
        SamplerAddress.Repeat => Mod(i, size),
        SamplerAddress.MirroredRepeat => size - 1 - Mirror(Mod(i, 2 * size) - size),
        SamplerAddress.ClampToEdge => Math.Clamp(i, 0, size - 1),
        SamplerAddress.ClampToBorder => Math.Clamp(i, -1, size),
        _ => Math.Clamp(Mirror(i), 0, size - 1),
    };

    private static int Mirror(int n) => n >= 0 ? n : -(1 + n);

    private static int Mod(int n, int size) => (n % size + size) % size;
}
