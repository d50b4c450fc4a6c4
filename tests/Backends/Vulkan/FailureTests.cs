using KernelDsl.Backends;
using KernelDsl.Backends.Vulkan;
using KernelDsl.Codegen.Ir;
using Silk.NET.Vulkan;
using static KernelDsl.Tests.Vulkan.VulkanRig;

namespace KernelDsl.Tests.Vulkan;

public class FailureTests
{
    [Fact]
    public void Running_out_of_memory_is_a_typed_error_and_earlier_data_survives()
    {
        using var calls = new Interceptor();
        using var rig = new VulkanRig(overrides: calls.Overrides);
        var data = rig.Upload(1, 2, 3);
        Assert.Throws<DeviceOutOfMemoryException>(() => rig.Driver.Allocate(long.MaxValue));
        calls.Failures["vkAllocateMemory"] = Result.ErrorOutOfDeviceMemory;
        Assert.Contains("50,000,000", Assert.Throws<DeviceOutOfMemoryException>(() => rig.Driver.Allocate(50_000_000)).Message);
        Assert.Throws<DeviceOutOfMemoryException>(() => rig.Driver.AllocateImage(new(ImageKind.Plane, TexelFormat.UNorm8, 4), new Int3(8, 8)));
        calls.Failures.Clear();
        Assert.Equal([1, 2, 3], rig.Read<int>(data));
    }

    [Theory]
    [InlineData("vkCreateBuffer"), InlineData("vkBindBufferMemory"), InlineData("vkMapMemory")]
    [InlineData("vkCreateImage"), InlineData("vkBindImageMemory"), InlineData("vkCreateImageView")]
    [InlineData("vkCreateCommandPool"), InlineData("vkAllocateCommandBuffers"), InlineData("vkBeginCommandBuffer")]
    [InlineData("vkCreateShaderModule"), InlineData("vkCreateDescriptorSetLayout"), InlineData("vkCreatePipelineLayout")]
    [InlineData("vkCreateDescriptorPool"), InlineData("vkAllocateDescriptorSets"), InlineData("vkCreateQueryPool")]
    public void Any_call_may_run_out_of_memory_with_no_leak_and_no_lasting_harm(string function)
    {
        using var calls = new Interceptor { Failures = { [function] = Result.ErrorOutOfHostMemory } };
        using var rig = new VulkanRig(overrides: calls.Overrides with { WithoutPushDescriptors = true });
        Assert.Throws<DeviceOutOfMemoryException>(Work);
        calls.Failures.Clear();
        Assert.Equal([21], Work());

        int[] Work()
        {
            var (add, data) = (rig.Compile(AddKernel()), rig.Upload(1));
            using var image = rig.Driver.AllocateImage(new(ImageKind.Line, TexelFormat.UNorm8, 4), new Int3(1))!;
            rig.Driver.Dispatch(add, [data, data], Arguments(10), new Int3(1));
            rig.Driver.Copy(data, image.Whole);
            using var recording = rig.Driver.Record([new CopyCommand(image.Whole, data), new DispatchCommand(add, [data, data], Arguments(10), new(1))]);
            recording.Profile();
            return rig.Read<int>(data);
        }
    }

    [Fact]
    public void Work_whose_submit_ran_out_of_memory_runs_at_the_next_try()
    {
        using var calls = new Interceptor();
        using var rig = new VulkanRig(overrides: calls.Overrides);
        var (add, data) = (rig.Compile(AddKernel()), rig.Upload(1));
        rig.Driver.Dispatch(add, [data, data], Arguments(10), new Int3(1));
        calls.Failures["vkQueueSubmit"] = Result.ErrorOutOfHostMemory;
        Assert.Contains("vkQueueSubmit", Assert.Throws<DeviceOutOfMemoryException>(rig.Driver.Wait).Message);
        calls.Failures.Clear();
        rig.Driver.Dispatch(add, [data, data], Arguments(100), new Int3(1));
        Assert.Equal([111], rig.Read<int>(data));
    }

    [Fact]
    public void A_failed_compile_names_the_kernel_and_leaves_the_device_usable()
    {
        using var calls = new Interceptor { Failures = { ["vkCreateComputePipelines"] = Result.ErrorInitializationFailed } };
        using var rig = new VulkanRig(overrides: calls.Overrides);
        Assert.Contains("'add'", Assert.Throws<DeviceException>(() => rig.Compile(AddKernel())).Message);
        calls.Failures.Clear();
        var data = rig.Upload(1);
        rig.Run(AddKernel(), [2], data, data);
        Assert.Equal([3], rig.Read<int>(data));
    }

    [Theory]
    [InlineData("vkQueueSubmit")]
    [InlineData("vkWaitSemaphores")]
    public void A_lost_device_stays_lost_and_can_be_disposed(string function)
    {
        using var calls = new Interceptor();
        using var rig = new VulkanRig(overrides: calls.Overrides);
        var data = rig.Upload(1);
        rig.Driver.Clear(data);
        calls.Failures[function] = Result.ErrorDeviceLost;
        Assert.Throws<DeviceLostException>(rig.Driver.Wait);
        calls.Failures.Clear();
        Assert.Throws<DeviceLostException>(() => rig.Read<int>(data));
        Assert.Throws<DeviceLostException>(() => rig.Driver.Clear(data));
        Assert.Throws<DeviceLostException>(() => rig.Driver.Allocate(4));
    }

    [Fact]
    public async Task Closing_frees_everything_while_work_is_pending_and_other_threads_wait()
    {
        using var rig = new VulkanRig();
        var (add, data) = (rig.Compile(AddKernel()), rig.Upload(new int[50_000]));
        var recording = rig.Driver.Record([new DispatchCommand(add, [data, data], Arguments(1), new(50_000))]);
        for (int i = 0; i < 5; i++)
            recording.Submit();
        long ticket = rig.Driver.Flush();
        var waiters = Enumerable.Range(0, 3).Select(_ => Task.Run(() => rig.Driver.WaitFor(ticket, Timeout.InfiniteTimeSpan))).ToArray();

        rig.Driver.Dispose();
        foreach (var late in new IDisposable[] { recording, add, data.Memory })
            late.Dispose();
        Assert.All(await Task.WhenAll(waiters), Assert.True);
        Assert.True(rig.Driver.WaitFor(ticket, TimeSpan.Zero));
        Assert.Throws<ObjectDisposedException>(() => rig.Compile(AddKernel()));
    }

    [Fact]
    public void A_device_describes_itself_and_refuses_a_queue_that_it_lacks()
    {
        using var rig = new VulkanRig(new() { WithoutFeatures = DeviceFeatures.ByteStorage });
        var info = rig.Driver.Info;
        Assert.True(info.Version >= new Version(1, 2));
        Assert.False(info.Features.HasFlag(DeviceFeatures.ByteStorage));
        Assert.Equal("true", info.Properties["timelineSemaphore"]);
        Assert.Equal($"{info.Limits.MaxSharedMemory}", info.Properties["maxComputeSharedMemorySize"]);
        Assert.Equal(info.Version >= new Version(1, 3), info.Properties.ContainsKey("maxSubgroupSize"));
        Assert.Throws<ArgumentOutOfRangeException>(() => new VulkanProvider().Open(info, new DeviceOptions { Queue = info.QueueCount }));
    }
}
