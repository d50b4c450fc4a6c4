namespace KernelDsl.Codegen.Ir;

internal enum ImageKind { Line, Plane, Layers, Volume }

/// <summary>All of an image that code depends on. It has 1, 2 or 4 channels.</summary>
internal sealed record ImageType(ImageKind Kind, TexelFormat Format, int Channels)
{
    /// <summary>The coordinates of a texel: x, y, and then z or the layer.</summary>
    public int Rank => Math.Min((int)Kind + 1, 3);

    /// <summary>The axes that a sampler filters along.</summary>
    public int FilteredAxes => Kind == ImageKind.Layers ? 2 : Rank;

    public int ChannelSize => 4 >> (int)Format;

    public int TexelSize => ChannelSize * Channels;

    /// <summary>Numbers the formats from 0 to 8: by channel type, and within it by count.</summary>
    public int FormatIndex => (int)Format * 3 + Channels / 2;

    /// <summary>As GLSL spells it.</summary>
    public string FormatName => "rgba"[..Channels] + Format switch { TexelFormat.Float32 => "32f", TexelFormat.Float16 => "16f", _ => "8" };
}

internal sealed record SamplerState(SamplerFilter Filter, SamplerAddress Address, SamplerBorder Border);

/// <summary>Touches a binding that holds one of the device's own images in place of a buffer.</summary>
internal abstract record ImageAccess(BufferMemory Image, ImageType Type, IReadOnlyList<Expression> Coordinates) : Statement;

/// <summary>
/// Declares a Float32 for each channel. Without a sampler the coordinates are Int32 and in range.
/// With one they are Float32 and run from 0 to 1 across the image, except for a layer, which is a whole number.
/// </summary>
internal sealed record ImageRead(
    IReadOnlyList<Variable> Targets, BufferMemory Image, ImageType Type, IReadOnlyList<Expression> Coordinates, SamplerState? Sampler = null)
    : ImageAccess(Image, Type, Coordinates);

/// <summary>Stores a Float32 for each channel, at Int32 coordinates.</summary>
internal sealed record ImageWrite(BufferMemory Image, ImageType Type, IReadOnlyList<Expression> Coordinates, IReadOnlyList<Expression> Values)
    : ImageAccess(Image, Type, Coordinates);
