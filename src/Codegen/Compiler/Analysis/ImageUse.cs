using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Analysis;

/// <summary>How a kernel uses one of the device's own images. One that is stored to is never sampled.</summary>
internal sealed class ImageUse(BufferMemory image, ImageType type)
{
    private readonly List<SamplerState> samplers = [];

    public BufferMemory Image => image;

    public ImageType Type => type;

    public bool IsLoaded { get; private set; }

    public bool IsStored { get; private set; }

    /// <summary>In order of first use.</summary>
    public IReadOnlyList<SamplerState> Samplers => samplers;

    public void Note(ImageAccess access)
    {
        IsStored |= access is ImageWrite;
        IsLoaded |= access is ImageRead { Sampler: null };
        if (access is ImageRead { Sampler: { } sampler } && !samplers.Contains(sampler))
            samplers.Add(sampler);
    }
}
