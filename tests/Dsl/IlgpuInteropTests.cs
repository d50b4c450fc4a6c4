using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;

namespace KernelDsl.Tests;

/// <summary>On ILGPU's CPU accelerator, whose device pointers are the host's.</summary>
public sealed class IlgpuInteropTests : IDisposable
{
    private readonly Context context = Context.Create(builder => builder.CPU());
    private readonly Accelerator accelerator;
    private readonly AcceleratorStream stream;
    private readonly Device device;

    public IlgpuInteropTests()
    {
        accelerator = context.CreateCPUAccelerator(0);
        stream = accelerator.CreateStream();
        device = IlgpuInterop.Adopt(accelerator, stream);
    }

    public void Dispose()
    {
        device.Dispose();
        accelerator.Dispose();
        context.Dispose();
    }

    [Fact]
    public void A_wrapped_view_is_the_same_memory_and_outlives_the_buffer_and_the_device()
    {
        using var theirs = accelerator.Allocate1D([1, 2, 3, 4, 5, 6, 7, 8]);
        using (var ours = IlgpuInterop.Wrap(device, theirs.View.BaseView.SubView(1, 6), 2, 3))
            device.For(2, 3, (y, x) => ours[y, x] *= 10);
        Assert.Same(stream, IlgpuInterop.GetStream(device));
        device.Dispose();

        Assert.Equal([1, 20, 30, 40, 50, 60, 70, 8], theirs.GetAsArray1D());
        Assert.False(stream.IsDisposed);
    }

    [Fact]
    public void A_raw_pointer_may_start_and_end_inside_a_word()
    {
        using var theirs = accelerator.Allocate1D(new byte[12]);
        using var ours = IlgpuInterop.Wrap<byte>(device, theirs.NativePtr + 3, 6);

        ours.Fill(7);
        device.For(6, i => ours[i] += (byte)i);

        Assert.Equal([0, 0, 0, 7, 8, 9, 10, 11, 12, 0, 0, 0], theirs.GetAsArray1D());
        Assert.Equal([7, 8, 9, 10, 11, 12], ours.ToArray());
    }

    [Fact]
    public unsafe void Our_buffers_are_lent_as_views_and_as_pointers()
    {
        using var ours = device.Upload(new[] { 1, 2, 3, 4 });
        var view = IlgpuInterop.AsArrayView(ours.Slice(1, 3));

        accelerator.LoadAutoGroupedKernel<Index1D, ArrayView<int>>(Negate)(stream, 3, view);
        view.SubView(2, 1).MemSetToZero(stream);

        Assert.Equal([1, -2, -3, 0], ours.ToArray());
        Assert.Equal([-2, -3, 0], view.GetAsArray(stream));
        Assert.Equal(-3, *(int*)IlgpuInterop.GetAddress(ours.Slice(2, 1)));
    }

    [Fact]
    public void Wrong_memory_and_devices_are_refused()
    {
        using var other = context.CreateCPUAccelerator(0);
        using MemoryBuffer1D<int, Stride1D.Dense> foreign = other.Allocate1D<int>(4), own = accelerator.Allocate1D<int>(4);
        using var elsewhere = TestDevices.Get(Backend.Cpu).Allocate<int>(4);

        Assert.Throws<ArgumentException>("stream", () => IlgpuInterop.Adopt(other, stream));
        Assert.Throws<ArgumentException>("view", () => IlgpuInterop.Wrap(device, foreign.View.BaseView));
        Assert.Throws<ArgumentException>("shape", () => IlgpuInterop.Wrap(device, own.View.BaseView, 3, 2));
        Assert.Throws<ArgumentException>("address", () => IlgpuInterop.Wrap<int>(device, 0, 4));
        Assert.Throws<ArgumentException>("address", () => IlgpuInterop.Wrap<int>(device, own.NativePtr + 2, 2));
        Assert.Throws<ArgumentException>("shape", () => IlgpuInterop.Wrap<int>(device, own.NativePtr));
        Assert.Throws<ArgumentException>("buffer", () => IlgpuInterop.GetAddress(elsewhere));
    }

    [Fact]
    public void Memory_that_its_owner_has_freed_is_not_touched()
    {
        var theirs = accelerator.Allocate1D<int>(4);
        using var wrapped = IlgpuInterop.Wrap(device, theirs.View.BaseView);
        var ours = device.Allocate<int>(4);
        var lent = IlgpuInterop.AsArrayView(ours);
        theirs.Dispose();
        ours.Dispose();

        Assert.Throws<ObjectDisposedException>(() => wrapped.ToArray());
        Assert.Throws<ObjectDisposedException>(() => device.For(4, i => wrapped[i] = 1));
        Assert.Throws<ObjectDisposedException>(() => IlgpuInterop.GetAddress(ours));
        Assert.Throws<ObjectDisposedException>(() => lent.GetAsArray(stream));
    }

    private static void Negate(Index1D i, ArrayView<int> values) => values[i] = -values[i];
}
