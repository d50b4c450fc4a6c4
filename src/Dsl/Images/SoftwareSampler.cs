using System.Numerics;

namespace KernelDsl.Runtime;

/// <summary>Vulkan's sampling arithmetic, for devices without a sampler of their own. The linker calls it with a constant sampler and count of axes.</summary>
internal static class SoftwareSampler
{
    [ShaderFunction]
    public static Vector4 Sample<T>(DeviceImage<T> image, Sampler sampler, int axes, int layer, float u, float v, float w)
        where T : unmanaged
    {
        var (x, y, z) = (Locate(sampler, u, image.Width), Locate(sampler, v, image.Height), Locate(sampler, w, image.Depth));
        var near = Plane(image, sampler, axes, x, y, axes == 3 ? z.Index : layer);
        return axes == 3 && sampler.Filter == SamplerFilter.Linear ? Blend(near, Plane(image, sampler, axes, x, y, z.Index + 1), z.Weight) : near;
    }

    private static Vector4 Plane<T>(DeviceImage<T> image, Sampler sampler, int axes, (int Index, float Weight) x, (int Index, float Weight) y, int z)
        where T : unmanaged
    {
        var top = Row(image, sampler, axes, x, axes > 1 ? y.Index : 0, z);
        return axes > 1 && sampler.Filter == SamplerFilter.Linear ? Blend(top, Row(image, sampler, axes, x, y.Index + 1, z), y.Weight) : top;
    }

    private static Vector4 Row<T>(DeviceImage<T> image, Sampler sampler, int axes, (int Index, float Weight) x, int y, int z)
        where T : unmanaged
    {
        var left = Texel(image, sampler, axes, x.Index, y, z);
        return sampler.Filter == SamplerFilter.Linear ? Blend(left, Texel(image, sampler, axes, x.Index + 1, y, z), x.Weight) : left;
    }

    private static Vector4 Texel<T>(DeviceImage<T> image, Sampler sampler, int axes, int x, int y, int z)
        where T : unmanaged
    {
        var mode = sampler.Address;
        var texel = image.Fetch(Wrap(mode, x, image.Width), axes > 1 ? Wrap(mode, y, image.Height) : 0, axes > 2 ? Wrap(mode, z, image.Depth) : z);
        if (mode != SamplerAddress.ClampToBorder)
            return texel;
        bool isInside = ((uint)x < (uint)image.Width) & ((uint)y < (uint)image.Height) & ((uint)z < (uint)image.Depth);
        float shade = sampler.Border == SamplerBorder.OpaqueWhite ? 1 : 0;
        return isInside ? texel : new Vector4(shade, shade, shade, sampler.Border == SamplerBorder.TransparentBlack ? 0 : 1);
    }

    // The first texel that counts, and the weight of the next. Whole periods go first, which is exact and keeps the index small.
    private static (int Index, float Weight) Locate(Sampler sampler, float position, int size)
    {
        if (sampler.Address == SamplerAddress.Repeat)
            position -= MathF.Truncate(position);
        else if (sampler.Address == SamplerAddress.MirroredRepeat)
            position -= 2 * MathF.Truncate(0.5f * position);
        else
            position = position < -2 ? -2 : position > 2 ? 2 : position;
        float place = sampler.Filter == SamplerFilter.Linear ? position * size - 0.5f : position * size, first = MathF.Floor(place);
        return ((int)first, place - first);
    }

    // The result is in range whatever the index, since fetches are not checked.
    private static int Wrap(SamplerAddress mode, int index, int size)
    {
        if (mode == SamplerAddress.Repeat)
            index += index < -size ? 2 * size : index < 0 ? size : index >= size ? -size : 0;
        if (mode == SamplerAddress.MirroredRepeat || mode == SamplerAddress.MirrorClampToEdge)
            index = index < 0 ? -1 - index : index;
        if (mode == SamplerAddress.MirroredRepeat)
            index = index >= size ? 2 * size - 1 - index : index;
        return Math.Min(Math.Max(index, 0), size - 1);
    }

    private static Vector4 Blend(Vector4 first, Vector4 second, float weight) => first * (1 - weight) + second * weight;
}
