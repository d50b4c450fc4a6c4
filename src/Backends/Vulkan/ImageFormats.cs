using KernelDsl.Codegen;
using KernelDsl.Codegen.Emit;
using KernelDsl.Codegen.Ir;
using Silk.NET.Vulkan;
using ImageType = KernelDsl.Codegen.Ir.ImageType;
using VkImageType = Silk.NET.Vulkan.ImageType;

namespace KernelDsl.Backends.Vulkan;

/// <summary>Which images and samplers a device has.</summary>
internal static unsafe class ImageFormats
{
    public const ImageUsageFlags Usage =
        ImageUsageFlags.StorageBit | ImageUsageFlags.SampledBit | ImageUsageFlags.TransferSrcBit | ImageUsageFlags.TransferDstBit;

    private const FormatFeatureFlags Needed = FormatFeatureFlags.StorageImageBit | FormatFeatureFlags.SampledImageBit
        | FormatFeatureFlags.TransferSrcBit | FormatFeatureFlags.TransferDstBit;

    private static ReadOnlySpan<Format> Formats =>
    [
        Format.R32Sfloat, Format.R32G32Sfloat, Format.R32G32B32A32Sfloat, Format.R16Sfloat, Format.R16G16Sfloat, Format.R16G16B16A16Sfloat,
        Format.R8Unorm, Format.R8G8Unorm, Format.R8G8B8A8Unorm,
    ];

    public static Format Of(ImageType type) => Formats[type.FormatIndex];

    public static VkImageType Dimensions(ImageType type) => (VkImageType)(type.FilteredAxes - 1);

    public static ImageSupport Support(Adapter adapter) => new(
        type => (Features(adapter, type) & Needed) == Needed && Limits(adapter, type) is not null
            && (adapter.Features.ShaderStorageImageExtendedFormats || !VulkanLayout.NeedsExtendedFormats(type)),
        (type, sampler) => (sampler.Filter == SamplerFilter.Nearest || (Features(adapter, type) & FormatFeatureFlags.SampledImageFilterLinearBit) != 0)
            && (sampler.Address != SamplerAddress.MirrorClampToEdge || adapter.Features12.SamplerMirrorClampToEdge));

    public static bool Fits(Adapter adapter, ImageType type, Int3 size) => Limits(adapter, type) is { } most
        && size.X <= most.MaxExtent.Width && size.Y <= most.MaxExtent.Height
        && size.Z <= (type.Kind == ImageKind.Layers ? most.MaxArrayLayers : most.MaxExtent.Depth)
        && (ulong)(size.Product * type.TexelSize) <= most.MaxResourceSize;

    private static FormatFeatureFlags Features(Adapter adapter, ImageType type) =>
        adapter.Instance.Api.GetPhysicalDeviceFormatProperties(adapter.Handle, Of(type)).OptimalTilingFeatures;

    private static ImageFormatProperties? Limits(Adapter adapter, ImageType type)
    {
        ImageFormatProperties limits;
        var result = adapter.Instance.Api.GetPhysicalDeviceImageFormatProperties(
            adapter.Handle, Of(type), Dimensions(type), ImageTiling.Optimal, Usage, 0, &limits);
        if (result == Result.ErrorFormatNotSupported)
            return null;
        result.Check("GetPhysicalDeviceImageFormatProperties");
        return limits;
    }
}
