using KernelDsl.Codegen.Emit;
using KernelDsl.Codegen.Emit.SpirV;
using KernelDsl.Codegen.Ir;
using Silk.NET.Vulkan;

namespace KernelDsl.Backends.Vulkan;

/// <summary>One of a launch's ranges that the kernel touches.</summary>
internal readonly record struct Slot(int Binding, Usage Usage);

/// <summary>What one binding refers to. Its type says which half counts.</summary>
internal struct Descriptor
{
    public DescriptorBufferInfo Buffer;
    public DescriptorImageInfo Image;
}

/// <summary>A compute pipeline with its layouts.</summary>
internal sealed unsafe class VulkanKernel : CompiledKernel, INativeOwner
{
    private readonly LogicalDevice device;
    private readonly WorkQueue queue;
    private readonly TableBlock? tables;
    private readonly Sampler[] samplers;
    private VulkanMemory? tableMemory;

    public VulkanKernel(VulkanDriver driver, VulkanLayout layout, TableBlock? tables, ReadOnlySpan<byte> spirv)
        : base(layout.Kernel)
    {
        (device, queue, Layout, this.tables) = (driver.Device, driver.Queue, layout, tables);
        RequireRoomForImages();
        Slots = new Slot[layout.Buffers.Count + layout.Images.Count];
        samplers = new Sampler[layout.Images.Count];
        Bindings = new DescriptorSetLayoutBinding[Slots.Length + (layout.ArgumentBinding is null ? 0 : 1) + (tables is null ? 0 : 1)];
        int next = 0;
        foreach (var (binding, buffer, use) in layout.Buffers)
        {
            // The validation layer cannot know that fault reports need no order, so under it they get barriers.
            bool reportsFaults = buffer == Source.Kernel.FaultBuffer && !driver.IsValidated;
            Slots[next] = new Slot(binding, reportsFaults ? Usage.Unordered : use.IsWritten ? Usage.Write : Usage.Read);
            Bindings[next++] = Describe(binding);
        }

        foreach (var (binding, use, sampler) in layout.Images)
        {
            samplers[next - layout.Buffers.Count] = sampler is null ? default : device.Samplers.For(sampler);
            Slots[next] = new Slot(use.Image.Binding, use.IsStored ? Usage.Write : Usage.Read);
            Bindings[next++] = Describe(binding, sampler is null ? DescriptorType.StorageImage : DescriptorType.CombinedImageSampler);
        }

        if (layout.ArgumentBinding is { } arguments)
            Bindings[next] = Describe(arguments);
        if (tables is not null)
            Bindings[^1] = Describe(tables.Binding);
        PushesDescriptors = Bindings.Length > 0 && Bindings.Length <= device.MaxPushDescriptors;

        try
        {
            CreateLayouts();
            Pipeline = Pipelines.Create(device, layout, PipelineLayout, spirv);
        }
        catch (KernelDslException)
        {
            Destroy();
            throw;
        }
    }

    public VulkanLayout Layout { get; }

    public Slot[] Slots { get; }

    /// <summary>Those of the slots, then the arguments' and the tables' if it has them.</summary>
    public DescriptorSetLayoutBinding[] Bindings { get; }

    public bool PushesDescriptors { get; }

    public DescriptorSetLayout SetLayout { get; private set; }

    public PipelineLayout PipelineLayout { get; private set; }

    public Pipeline Pipeline { get; }

    /// <summary>Uploads the tables on first use. Compiling cannot, since it runs without the driver's lock.</summary>
    public void Prepare(VulkanDriver driver)
    {
        if (tables is not null && tableMemory is null)
            tableMemory = driver.Upload(tables.ToBytes());
    }

    /// <summary>Fills in a descriptor for each of <see cref="Bindings"/>. They start as zeros.</summary>
    public void Locate(ReadOnlySpan<MemoryRange> buffers, Allocation arguments, Span<Descriptor> descriptors)
    {
        int bufferCount = Slots.Length - samplers.Length;
        for (int i = 0; i < bufferCount; i++)
        {
            ref var place = ref descriptors[i].Buffer;
            place = VulkanMemory.Locate(buffers[Slots[i].Binding]);
            place.Range = (place.Range + 3) & ~3UL;
            if (place.Range > 1UL << 31)
                RequireWideElements(Layout.Buffers[i]);
        }

        for (int i = bufferCount; i < Slots.Length; i++)
        {
            var image = (VulkanImage)buffers[Slots[i].Binding].Memory;
            descriptors[i].Image = new DescriptorImageInfo(samplers[i - bufferCount], image.View, ImageLayout.General);
        }

        if (Layout.ArgumentBinding is not null)
            descriptors[Slots.Length].Buffer = VulkanMemory.Locate(arguments, Layout.ArgumentBytes);
        if (tableMemory is not null)
            descriptors[^1].Buffer = VulkanMemory.Locate(tableMemory.Whole);
    }

    public override void Dispose()
    {
        tableMemory?.Touch(queue.Ticket, writes: false);
        tableMemory?.Dispose();
        queue.Lifetimes.Retire(this, queue.Ticket);
    }

    public void Destroy()
    {
        device.Api.DestroyPipeline(device.Handle, Pipeline, null);
        device.Api.DestroyPipelineLayout(device.Handle, PipelineLayout, null);
        device.Api.DestroyDescriptorSetLayout(device.Handle, SetLayout, null);
    }

    private static DescriptorSetLayoutBinding Describe(int binding, DescriptorType type = DescriptorType.StorageBuffer) =>
        new((uint)binding, type, 1, ShaderStageFlags.ComputeBit);

    // SPIR-V takes an index as signed.
    private static void RequireWideElements(VulkanBinding binding)
    {
        if (binding.Use.Types.Any(type => type.Size() == 1))
        {
            throw new ArgumentException(
                $"The buffer '{binding.Buffer.Name}' has fields of one byte, and on Vulkan a shader can use 2 GiB of such a buffer. Work on slices of it.");
        }
    }

    private void RequireRoomForImages()
    {
        if (Layout.Images.Count == 0)
            return;
        ref readonly var limits = ref device.Adapter.Limits;
        int stored = Layout.Images.Count(image => image.Sampler is null), sampled = Layout.Images.Count - stored;
        uint mostSampled = Math.Min(limits.MaxPerStageDescriptorSamplers, limits.MaxPerStageDescriptorSampledImages);
        if (stored > limits.MaxPerStageDescriptorStorageImages || sampled > mostSampled)
        {
            throw new ShaderCompilationException($"'{Source.Kernel.Name}' indexes {stored} images and samples {sampled} pairs of image and sampler, and "
                + $"{Source.Target.Name} allows {limits.MaxPerStageDescriptorStorageImages} and {mostSampled}. Put images together as an array's layers.");
        }
    }

    private void CreateLayouts()
    {
        DescriptorSetLayout set;
        fixed (DescriptorSetLayoutBinding* bindings = Bindings)
        {
            var setInfo = new DescriptorSetLayoutCreateInfo
            {
                SType = StructureType.DescriptorSetLayoutCreateInfo,
                Flags = PushesDescriptors ? DescriptorSetLayoutCreateFlags.PushDescriptorBit : 0,
                BindingCount = (uint)Bindings.Length,
                PBindings = bindings,
            };
            device.Api.CreateDescriptorSetLayout(device.Handle, &setInfo, null, &set).Check();
        }

        SetLayout = set;
        var constants = new PushConstantRange(ShaderStageFlags.ComputeBit, 0, (uint)Layout.PushConstantBytes);
        var info = new PipelineLayoutCreateInfo
        {
            SType = StructureType.PipelineLayoutCreateInfo,
            SetLayoutCount = 1,
            PSetLayouts = &set,
            PushConstantRangeCount = constants.Size == 0 ? 0u : 1,
            PPushConstantRanges = &constants,
        };
        device.Api.CreatePipelineLayout(device.Handle, &info, null, out var layout).Check();
        PipelineLayout = layout;
    }
}
