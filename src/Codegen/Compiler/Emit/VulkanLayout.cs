using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit;

/// <summary>A storage buffer that the code touches. It is declared once for each type that it is seen through, all at one binding.</summary>
internal sealed record VulkanBinding(int Binding, BufferMemory Buffer, BufferUse Use);

/// <summary>A storage image, or with a sampler a combined image sampler.</summary>
internal sealed record VulkanImageBinding(int Binding, ImageUse Use, SamplerState? Sampler);

/// <summary>
/// A kernel's interface on Vulkan, which its SPIR-V, its GLSL and the driver share. Each buffer is a std430 block whose one member
/// is an unsized array. The arguments are one block whose members keep the offsets of <see cref="Argument"/>.
/// </summary>
internal sealed class VulkanLayout
{
    public const int DescriptorSet = 0;

    public const string EntryPoint = "main";

    /// <summary>The push constants that every Vulkan device has room for.</summary>
    public const int LeastPushConstantLimit = 128;

    public VulkanLayout(ValidatedKernel kernel, int pushConstantLimit = LeastPushConstantLimit)
    {
        Kernel = kernel;
        var buffers = new List<VulkanBinding>();
        foreach (var buffer in kernel.Kernel.Buffers)
        {
            var use = kernel.BufferUses[buffer.Binding];
            if (use.Types.Count > 0)
                buffers.Add(new VulkanBinding(buffer.Binding, buffer, use));
            WritesBuffers |= use.IsWritten && buffer != kernel.Kernel.FaultBuffer;
        }

        Buffers = buffers;
        Images = BindImages(kernel);
        ArgumentBytes = Arguments.Count == 0 ? 0 : Arguments[^1].Offset + Arguments[^1].Type.Size();
        ArgumentBinding = ArgumentBytes > pushConstantLimit ? kernel.Kernel.Buffers.Count : null;
        IsCoherent = WritesBuffers && BufferSharing.IsPossible(kernel);
    }

    public ValidatedKernel Kernel { get; }

    /// <summary>By rising binding. Unused buffers are left out, so the numbers may have gaps.</summary>
    public IReadOnlyList<VulkanBinding> Buffers { get; }

    /// <summary>An image that is loaded or stored has its own binding. Each of its samplers has another, after all the rest.</summary>
    public IReadOnlyList<VulkanImageBinding> Images { get; }

    /// <summary>The members of the argument block, by offset.</summary>
    public IReadOnlyList<Argument> Arguments => Kernel.Arguments;

    /// <summary>The start of the argument block that the code reads. With 0 there is no block.</summary>
    public int ArgumentBytes { get; }

    /// <summary>The read-only storage buffer that holds the arguments, or null when they are push constants.</summary>
    public int? ArgumentBinding { get; }

    public int PushConstantBytes => ArgumentBinding is null ? ArgumentBytes : 0;

    /// <summary>
    /// Whether the code stores to any of the caller's buffers. Any two may overlap, so then none is restrict,
    /// and none is declared read-only either: drivers take that as leave to move its loads past stores.
    /// </summary>
    public bool WritesBuffers { get; }

    /// <summary>Whether invocations may pass values to each other through buffers, which must then be declared coherent.</summary>
    public bool IsCoherent { get; }

    public Int3 WorkgroupSize => Kernel.Kernel.WorkgroupSize;

    public long SharedBytes => Kernel.SharedBytes;

    public DeviceFeatures Features => Kernel.Features;

    /// <summary>Whether a storage image of the type takes the feature shaderStorageImageExtendedFormats.</summary>
    public static bool NeedsExtendedFormats(ImageType type) => type is not ({ Channels: 4 } or { Channels: 1, Format: TexelFormat.Float32 });

    public VulkanImageBinding ImageBinding(ImageAccess access) =>
        Images.First(binding => binding.Use.Image == access.Image && binding.Sampler == (access as ImageRead)?.Sampler);

    private static List<VulkanImageBinding> BindImages(ValidatedKernel kernel)
    {
        // The two bindings after the kernel's own are kept for its arguments and its tables.
        int next = kernel.Kernel.Buffers.Count + 2;
        var bindings = new List<VulkanImageBinding>();
        foreach (var use in kernel.Images)
        {
            if (use.IsLoaded || use.IsStored)
                bindings.Add(new VulkanImageBinding(use.Image.Binding, use, null));
            foreach (var sampler in use.Samplers)
                bindings.Add(new VulkanImageBinding(next++, use, sampler));
        }

        return bindings;
    }
}
