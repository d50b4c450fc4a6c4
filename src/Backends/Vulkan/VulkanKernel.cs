using KernelDsl.Codegen.Emit;
using KernelDsl.Codegen.Emit.SpirV;
using Silk.NET.Vulkan;

namespace KernelDsl.Backends.Vulkan;

/// <summary>One of a launch's ranges that the kernel touches.</summary>
internal readonly record struct Slot(int Binding, Usage Usage);

/// <summary>A compute pipeline with its layouts.</summary>
internal sealed unsafe class VulkanKernel : CompiledKernel, INativeOwner
{
    private readonly LogicalDevice device;
    private readonly WorkQueue queue;
    private readonly TableBlock? tables;
    private VulkanMemory? tableMemory;

    public VulkanKernel(VulkanDriver driver, VulkanLayout layout, TableBlock? tables, ReadOnlySpan<byte> spirv)
        : base(layout.Kernel)
    {
        (device, queue, Layout, this.tables) = (driver.Device, driver.Queue, layout, tables);
        Slots = new Slot[layout.Buffers.Count];
        Descriptors = new DescriptorSetLayoutBinding[Slots.Length + (layout.ArgumentBinding is null ? 0 : 1) + (tables is null ? 0 : 1)];
        for (int i = 0; i < Slots.Length; i++)
        {
            // The validation layer cannot know that fault reports need no order, so under it they get barriers.
            var buffer = layout.Buffers[i];
            bool reportsFaults = buffer.Buffer == Source.Kernel.FaultBuffer && !driver.IsValidated;
            Slots[i] = new Slot(buffer.Binding, reportsFaults ? Usage.Unordered : buffer.Use.IsWritten ? Usage.Write : Usage.Read);
            Descriptors[i] = Descriptor(buffer.Binding);
        }

        if (layout.ArgumentBinding is { } arguments)
            Descriptors[Slots.Length] = Descriptor(arguments);
        if (tables is not null)
            Descriptors[^1] = Descriptor(tables.Binding);
        PushesDescriptors = Descriptors.Length > 0 && Descriptors.Length <= device.MaxPushDescriptors;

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
    public DescriptorSetLayoutBinding[] Descriptors { get; }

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

    /// <summary>Gives each descriptor's part of a buffer.</summary>
    public void Locate(ReadOnlySpan<MemoryRange> buffers, Allocation arguments, Span<DescriptorBufferInfo> places)
    {
        for (int i = 0; i < Slots.Length; i++)
        {
            places[i] = VulkanMemory.Locate(buffers[Slots[i].Binding]);
            places[i].Range = (places[i].Range + 3) & ~3UL;
            if (places[i].Range > device.Adapter.Limits.MaxStorageBufferRange)
            {
                throw new ArgumentException($"'{Layout.Buffers[i].Buffer.Name}' has {places[i].Range} bytes, and a shader on this device can use "
                    + $"{device.Adapter.Limits.MaxStorageBufferRange} of one buffer. Pass it a slice at a time.");
            }
        }

        if (Layout.ArgumentBinding is not null)
            places[Slots.Length] = VulkanMemory.Locate(arguments, Layout.ArgumentBytes);
        if (tableMemory is not null)
            places[^1] = VulkanMemory.Locate(tableMemory.Whole);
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

    private static DescriptorSetLayoutBinding Descriptor(int binding) => new((uint)binding, DescriptorType.StorageBuffer, 1, ShaderStageFlags.ComputeBit);

    private void CreateLayouts()
    {
        DescriptorSetLayout set;
        fixed (DescriptorSetLayoutBinding* bindings = Descriptors)
        {
            var setInfo = new DescriptorSetLayoutCreateInfo
            {
                SType = StructureType.DescriptorSetLayoutCreateInfo,
                Flags = PushesDescriptors ? DescriptorSetLayoutCreateFlags.PushDescriptorBit : 0,
                BindingCount = (uint)Descriptors.Length,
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
