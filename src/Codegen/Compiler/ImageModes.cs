using System.Diagnostics.CodeAnalysis;

namespace KernelDsl;

// Shaders in users' assemblies hold these enums' numbers, so none may change.

/// <summary>How an image stores each channel. Shaders always see floats.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "Graphics APIs call the formats this.")]
public enum TexelFormat
{
    /// <summary>A <see cref="float"/>.</summary>
    Float32,

    /// <summary>A <see cref="Half"/>.</summary>
    Float16,

    /// <summary>A byte, whose 0 to 255 stand for 0 to 1.</summary>
    UNorm8,
}

/// <summary>What a sampler gives between texels' centres.</summary>
public enum SamplerFilter
{
    /// <summary>The texel that holds the position.</summary>
    Nearest,

    /// <summary>A blend of the two nearest texels along each axis.</summary>
    Linear,
}

/// <summary>What a sampler finds beyond an image's edges.</summary>
public enum SamplerAddress
{
    /// <summary>The nearest texel on the edge.</summary>
    ClampToEdge,

    /// <summary>The sampler's border colour.</summary>
    ClampToBorder,

    /// <summary>The image again, tiled.</summary>
    Repeat,

    /// <summary>The image again, with every other tile mirrored.</summary>
    MirroredRepeat,

    /// <summary>The image mirrored once around 0, and beyond that the nearest texel on the edge.</summary>
    MirrorClampToEdge,
}

/// <summary>The colour around an image under <see cref="SamplerAddress.ClampToBorder"/>.</summary>
public enum SamplerBorder
{
    /// <summary>(0, 0, 0, 0).</summary>
    TransparentBlack,

    /// <summary>(0, 0, 0, 1).</summary>
    OpaqueBlack,

    /// <summary>(1, 1, 1, 1).</summary>
    OpaqueWhite,
}
