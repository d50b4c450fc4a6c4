using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using KernelDsl.Backends.Vulkan;
using Silk.NET.Vulkan;
using DeviceMemory = KernelDsl.Backends.DeviceMemory;

namespace KernelDsl.Benchmarks.Peers;

/// <summary>One dispatch of GLSL. Its buffers are bindings 0, 1 and so on of set 0, and its push constants are 32-bit words.</summary>
internal sealed record GlslLaunch(string Source, DeviceMemory[] Buffers, int[] PushConstants, int WorkgroupsX, int WorkgroupsY = 1)
{
    /// <summary>A module to use in place of compiling the source, which then only names it.</summary>
    public byte[]? SpirV { get; init; }
}

/// <summary>
/// Runs GLSL as a Vulkan programmer would: compiled by glslang, in a command buffer that is recorded once and waited for with a fence.
/// Our driver only opens the device and holds the buffers; it has no part in what is timed.
/// </summary>
internal sealed unsafe class HandWrittenGlsl : IDisposable
{
    private readonly VulkanDriver driver;
    private readonly Vk api;
    private readonly Silk.NET.Vulkan.Device device;
    private readonly CommandPool commandPool;
    private readonly Fence fence;
    private readonly Stack<Action> cleanUp = [];
    private readonly Dictionary<string, (Pipeline Pipeline, PipelineLayout Layout, DescriptorSetLayout SetLayout)> kernels = [];

    /// <summary>Opens the physical device that one of our Vulkan devices is on.</summary>
    public HandWrittenGlsl(DeviceInfo info)
    {
        driver = VulkanProvider.Open(info, new DeviceOptions(), new VulkanOverrides());
        (api, device) = (driver.Device.Api, driver.Device.Handle);
        var poolInfo = new CommandPoolCreateInfo(queueFamilyIndex: driver.Device.QueueInfo.Family);
        api.CreateCommandPool(device, &poolInfo, null, out commandPool).Check();
        var fenceInfo = new FenceCreateInfo(flags: 0);
        api.CreateFence(device, &fenceInfo, null, out fence).Check();
    }

    public DeviceMemory Upload<T>(T[] values)
        where T : unmanaged => driver.Upload(MemoryMarshal.AsBytes(values.AsSpan()));

    public void Write<T>(DeviceMemory buffer, T[] values)
        where T : unmanaged
    {
        driver.Write(buffer.Whole, MemoryMarshal.AsBytes(values.AsSpan()));
        driver.Wait();
    }

    public T[] Read<T>(DeviceMemory buffer)
        where T : unmanaged
    {
        var values = new T[buffer.Size / sizeof(T)];
        driver.Read(buffer.Whole, MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    /// <summary>Records the launches with a barrier after each. The result submits them and waits.</summary>
    public Action Record(params IReadOnlyList<GlslLaunch> launches)
    {
        driver.Wait();
        var allocateInfo = new CommandBufferAllocateInfo(commandPool: commandPool, commandBufferCount: 1);
        api.AllocateCommandBuffers(device, &allocateInfo, out var commands).Check();
        var beginInfo = new CommandBufferBeginInfo(flags: 0);
        api.BeginCommandBuffer(commands, &beginInfo).Check();
        for (int i = 0; i < launches.Count; i++)
        {
            Write(commands, launches[i], i == 0 ? null : launches[i - 1]);
            bool isLast = i == launches.Count - 1;
            var barrier = new MemoryBarrier(
                srcAccessMask: AccessFlags.ShaderWriteBit,
                dstAccessMask: AccessFlags.ShaderReadBit | AccessFlags.ShaderWriteBit | (isLast ? AccessFlags.HostReadBit | AccessFlags.TransferReadBit : 0));
            var next = PipelineStageFlags.ComputeShaderBit | (isLast ? PipelineStageFlags.HostBit | PipelineStageFlags.TransferBit : 0);
            api.CmdPipelineBarrier(commands, PipelineStageFlags.ComputeShaderBit, next, 0, 1, &barrier, 0, null, 0, null);
        }

        api.EndCommandBuffer(commands).Check();
        return () => Run(commands);
    }

    public void Dispose()
    {
        while (cleanUp.TryPop(out var destroy))
            destroy();
        api.DestroyFence(device, fence, null);
        api.DestroyCommandPool(device, commandPool, null);
        driver.Dispose();
    }

    private static byte[] Glslang(string source)
    {
        var folder = Directory.CreateTempSubdirectory();
        try
        {
            File.WriteAllText(Path.Combine(folder.FullName, "peer.comp"), source);
            using var process = Process.Start(new ProcessStartInfo("glslangValidator", ["--target-env", "vulkan1.2", "peer.comp", "-o", "peer.spv"])
            {
                WorkingDirectory = folder.FullName,
                RedirectStandardOutput = true,
            })!;
            string log = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? File.ReadAllBytes(Path.Combine(folder.FullName, "peer.spv")) : throw new InvalidOperationException(log);
        }
        catch (Win32Exception)
        {
            throw new PeerUnavailableException("glslangValidator is not on PATH.");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private void Run(CommandBuffer commands)
    {
        var submit = new SubmitInfo(commandBufferCount: 1, pCommandBuffers: &commands);
        api.QueueSubmit(driver.Device.Queue, 1, &submit, fence).Check();
        api.WaitForFences(device, 1, in fence, true, ulong.MaxValue).Check();
        api.ResetFences(device, 1, in fence).Check();
    }

    // Sets only what differs from the launch before.
    private void Write(CommandBuffer commands, GlslLaunch launch, GlslLaunch? previous)
    {
        if (!kernels.TryGetValue(launch.Source, out var kernel))
            kernels[launch.Source] = kernel = Compile(launch);
        if (previous?.Source != launch.Source)
        {
            api.CmdBindPipeline(commands, PipelineBindPoint.Compute, kernel.Pipeline);
            previous = null;
        }

        if (previous is null || !previous.Buffers.SequenceEqual(launch.Buffers))
        {
            var set = Describe(kernel.SetLayout, launch.Buffers);
            api.CmdBindDescriptorSets(commands, PipelineBindPoint.Compute, kernel.Layout, 0, 1, &set, 0, null);
        }

        if (!launch.PushConstants.SequenceEqual(previous?.PushConstants ?? []))
        {
            fixed (int* words = launch.PushConstants)
                api.CmdPushConstants(commands, kernel.Layout, ShaderStageFlags.ComputeBit, 0, 4 * (uint)launch.PushConstants.Length, words);
        }

        api.CmdDispatch(commands, (uint)launch.WorkgroupsX, (uint)launch.WorkgroupsY, 1);
    }

    private DescriptorSet Describe(DescriptorSetLayout layout, DeviceMemory[] buffers)
    {
        var size = new DescriptorPoolSize(DescriptorType.StorageBuffer, (uint)buffers.Length);
        var poolInfo = new DescriptorPoolCreateInfo(maxSets: 1, poolSizeCount: 1, pPoolSizes: &size);
        api.CreateDescriptorPool(device, &poolInfo, null, out var pool).Check();
        cleanUp.Push(() => api.DestroyDescriptorPool(device, pool, null));
        var info = new DescriptorSetAllocateInfo(descriptorPool: pool, descriptorSetCount: 1, pSetLayouts: &layout);
        api.AllocateDescriptorSets(device, &info, out var set).Check();
        for (uint binding = 0; binding < buffers.Length; binding++)
        {
            var place = VulkanMemory.Locate(buffers[binding].Whole);
            var write = new WriteDescriptorSet(dstSet: set, dstBinding: binding, descriptorCount: 1, descriptorType: size.Type, pBufferInfo: &place);
            api.UpdateDescriptorSets(device, 1, &write, 0, (CopyDescriptorSet*)null);
        }

        return set;
    }

    private (Pipeline, PipelineLayout, DescriptorSetLayout) Compile(GlslLaunch launch)
    {
        byte[] spirv = launch.SpirV ?? Glslang(launch.Source);
        var bindings = stackalloc DescriptorSetLayoutBinding[launch.Buffers.Length];
        for (uint i = 0; i < launch.Buffers.Length; i++)
            bindings[i] = new DescriptorSetLayoutBinding(i, DescriptorType.StorageBuffer, 1, ShaderStageFlags.ComputeBit);
        var setInfo = new DescriptorSetLayoutCreateInfo(bindingCount: (uint)launch.Buffers.Length, pBindings: bindings);
        api.CreateDescriptorSetLayout(device, &setInfo, null, out var setLayout).Check();
        cleanUp.Push(() => api.DestroyDescriptorSetLayout(device, setLayout, null));

        var (set, range) = (setLayout, new PushConstantRange(ShaderStageFlags.ComputeBit, 0, 4 * (uint)launch.PushConstants.Length));
        var layoutInfo = new PipelineLayoutCreateInfo(
            setLayoutCount: 1, pSetLayouts: &set, pushConstantRangeCount: Math.Min(range.Size, 1), pPushConstantRanges: &range);
        api.CreatePipelineLayout(device, &layoutInfo, null, out var layout).Check();
        cleanUp.Push(() => api.DestroyPipelineLayout(device, layout, null));

        fixed (byte* code = spirv, entryPoint = "main"u8)
        {
            var moduleInfo = new ShaderModuleCreateInfo(codeSize: (nuint)spirv.Length, pCode: (uint*)code);
            api.CreateShaderModule(device, &moduleInfo, null, out var module).Check();
            cleanUp.Push(() => api.DestroyShaderModule(device, module, null));
            var stage = new PipelineShaderStageCreateInfo(stage: ShaderStageFlags.ComputeBit, module: module, pName: entryPoint);
            var info = new ComputePipelineCreateInfo(stage: stage, layout: layout);
            api.CreateComputePipelines(device, default, 1, &info, null, out var pipeline).Check();
            cleanUp.Push(() => api.DestroyPipeline(device, pipeline, null));
            return (pipeline, layout, setLayout);
        }
    }
}
