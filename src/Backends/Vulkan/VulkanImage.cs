using KernelDsl.Codegen.Ir;
using Silk.NET.Vulkan;
using ImageType = KernelDsl.Codegen.Ir.ImageType;
using VkMemory = Silk.NET.Vulkan.DeviceMemory;

namespace KernelDsl.Backends.Vulkan;

/// <summary>A VkImage with memory of its own. It stays in the general layout, so that a memory barrier is all that it ever needs.</summary>
internal sealed unsafe class VulkanImage : TrackedMemory, INativeOwner
{
    private readonly LogicalDevice device;
    private readonly Lifetimes lifetimes;
    private readonly Extent3D extent;
    private readonly uint layers;
    private VkMemory memory;
    private Image handle;
    private ImageView view;

    private VulkanImage(VulkanDriver driver, ImageType type, Int3 size)
        : base(size.Product * type.TexelSize)
    {
        (device, lifetimes) = (driver.Device, driver.Queue.Lifetimes);
        layers = type.Kind == ImageKind.Layers ? (uint)size.Z : 1;
        extent = new Extent3D((uint)size.X, (uint)size.Y, (uint)size.Z / layers);
    }

    public override bool IsImage => true;

    public ImageView View => view;

    private ImageSubresourceRange Everything => new(ImageAspectFlags.ColorBit, 0, 1, 0, layers);

    /// <summary>Null if there is no room.</summary>
    public static VulkanImage? TryCreate(VulkanDriver driver, ImageType type, Int3 size)
    {
        var image = new VulkanImage(driver, type, size);
        var result = image.Create(type);
        if (result == Result.Success)
            return driver.Queue.Lifetimes.Add(image);
        image.Destroy();
        if (!result.IsOutOfMemory())
            result.Check("CreateImage");
        return null;
    }

    public void EnterGeneralLayout(CommandBuffer commands)
    {
        var barrier = new ImageMemoryBarrier
        {
            SType = StructureType.ImageMemoryBarrier,
            DstAccessMask = CommandWriter.Reads | CommandWriter.Writes,
            NewLayout = ImageLayout.General,
            SrcQueueFamilyIndex = Vk.QueueFamilyIgnored,
            DstQueueFamilyIndex = Vk.QueueFamilyIgnored,
            Image = handle,
            SubresourceRange = Everything,
        };
        device.Api.CmdPipelineBarrier(commands, PipelineStageFlags.TopOfPipeBit, CommandWriter.WorkStages, 0, 0, null, 0, null, 1, &barrier);
    }

    public void Clear(CommandBuffer commands)
    {
        var (zero, range) = (default(ClearColorValue), Everything);
        device.Api.CmdClearColorImage(commands, handle, ImageLayout.General, &zero, 1, &range);
    }

    public void CopyFrom(CommandBuffer commands, DescriptorBufferInfo source)
    {
        var region = Region(source);
        device.Api.CmdCopyBufferToImage(commands, source.Buffer, handle, ImageLayout.General, 1, &region);
    }

    public void CopyTo(CommandBuffer commands, DescriptorBufferInfo destination)
    {
        var region = Region(destination);
        device.Api.CmdCopyImageToBuffer(commands, handle, ImageLayout.General, destination.Buffer, 1, &region);
    }

    public override void Dispose() => lifetimes.Retire(this, LastUse, Size);

    public void Destroy()
    {
        device.Api.DestroyImageView(device.Handle, view, null);
        device.Api.DestroyImage(device.Handle, handle, null);
        device.Free(memory);
    }

    private BufferImageCopy Region(DescriptorBufferInfo buffer) =>
        new(buffer.Offset, 0, 0, new ImageSubresourceLayers(ImageAspectFlags.ColorBit, 0, 0, layers), default(Offset3D), extent);

    private Result Create(ImageType type)
    {
        var api = device.Api;
        var info = new ImageCreateInfo
        {
            SType = StructureType.ImageCreateInfo,
            ImageType = ImageFormats.Dimensions(type),
            Format = ImageFormats.Of(type),
            Extent = extent,
            MipLevels = 1,
            ArrayLayers = layers,
            Samples = SampleCountFlags.Count1Bit,
            Usage = ImageFormats.Usage,
        };
        var result = api.CreateImage(device.Handle, &info, null, out var created);
        if (result != Result.Success)
            return result;

        handle = created;
        result = MemoryBlock.Allocate(device, api.GetImageMemoryRequirements(device.Handle, handle), Placement.Device, out memory, out _);
        if (result == Result.Success)
            result = api.BindImageMemory(device.Handle, handle, memory, 0);
        if (result != Result.Success)
            return result;

        var viewInfo = new ImageViewCreateInfo
        {
            SType = StructureType.ImageViewCreateInfo,
            Image = handle,
            ViewType = type.Kind == ImageKind.Layers ? ImageViewType.Type2DArray : (ImageViewType)info.ImageType,
            Format = info.Format,
            SubresourceRange = Everything,
        };
        result = api.CreateImageView(device.Handle, &viewInfo, null, out var whole);
        view = result == Result.Success ? whole : default;
        return result;
    }
}
