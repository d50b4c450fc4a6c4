using System.Numerics;
using System.Runtime.InteropServices;

namespace KernelDsl.Runtime;

/// <summary>Converts channels on the host, with the rounding that shaders use.</summary>
internal static class Texels
{
    /// <summary>The channels in what a shader sees of a texel.</summary>
    public static int ChannelsOf(Type texel) => texel == typeof(float) ? 1 : texel == typeof(Vector2) ? 2 : texel == typeof(Vector4) ? 4
        : throw new ArgumentException($"An image's texels are float, Vector2 or Vector4, not {texel.Name}. For halves or bytes, give a TexelFormat.");

    public static void Encode(TexelFormat format, ReadOnlySpan<float> channels, Span<byte> stored)
    {
        var halves = MemoryMarshal.Cast<byte, Half>(stored);
        if (format == TexelFormat.Float32)
            MemoryMarshal.AsBytes(channels).CopyTo(stored);
        for (int i = 0; format == TexelFormat.Float16 && i < channels.Length; i++)
            halves[i] = (Half)channels[i];
        for (int i = 0; format == TexelFormat.UNorm8 && i < channels.Length; i++)
            stored[i] = (byte)MathF.Round((channels[i] > 0 ? Math.Min(channels[i], 1) : 0) * byte.MaxValue);
    }

    public static void Decode(TexelFormat format, ReadOnlySpan<byte> stored, Span<float> channels)
    {
        var halves = MemoryMarshal.Cast<byte, Half>(stored);
        if (format == TexelFormat.Float32)
            MemoryMarshal.Cast<byte, float>(stored).CopyTo(channels);
        for (int i = 0; format == TexelFormat.Float16 && i < halves.Length; i++)
            channels[i] = (float)halves[i];
        for (int i = 0; format == TexelFormat.UNorm8 && i < stored.Length; i++)
            channels[i] = stored[i] / (float)byte.MaxValue;
    }
}
