namespace KernelDsl;

/// <summary>How a shader reads an image between and beyond its texels. It becomes part of the code, so each one that is used compiles a variant.</summary>
/// <param name="Filter">What it gives between texels' centres.</param>
/// <param name="Address">What it finds beyond the edges, on every axis.</param>
/// <param name="Border">The colour for <see cref="SamplerAddress.ClampToBorder"/>. An image with fewer than four channels takes the first of them.</param>
[ShaderFunction]
public readonly record struct Sampler(
    SamplerFilter Filter, SamplerAddress Address = SamplerAddress.ClampToEdge, SamplerBorder Border = SamplerBorder.TransparentBlack)
{
    /// <summary>The nearest texel, clamped to the edges.</summary>
    public static Sampler Nearest => new(SamplerFilter.Nearest);

    /// <summary>A blend of the nearest texels, clamped to the edges.</summary>
    public static Sampler Linear => new(SamplerFilter.Linear);
}
