using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen;

/// <summary>What a target does with images of its own. All else is done in software: an image as a buffer, and a sampler as arithmetic.</summary>
/// <param name="Holds">Whether it can load, store and sample such an image.</param>
/// <param name="Samples">Whether it has such a sampler for an image that it holds.</param>
internal sealed record ImageSupport(Func<ImageType, bool> Holds, Func<ImageType, SamplerState, bool> Samples)
{
    public static ImageSupport All { get; } = new(_ => true, (_, _) => true);

    /// <summary>OpenCL has one border colour, and no mode that mirrors once.</summary>
    public static ImageSupport OpenCL { get; } = All with
    {
        Samples = (_, sampler) => sampler is { Border: SamplerBorder.TransparentBlack, Address: not SamplerAddress.MirrorClampToEdge },
    };
}
