using System.Runtime.CompilerServices;
using static KernelDsl.Tests.Helpers;

namespace KernelDsl.Tests;

public class DriverFailureTests
{
    private static readonly Shader<Buffer<int>> Negate = Shader.Create((Buffer<int> data) => data[Invocation.GlobalId.X] *= -1);

    public static TheoryData<Backend> All => TestDevices.All;

    public static TheoryData<Backend> Compiling => [.. TestDevices.Backends.Where(backend => backend != Backend.Debug)];

    [Theory, MemberData(nameof(All))]
    public void Running_out_of_memory_is_typed_and_loses_no_data(Backend backend)
    {
        using var device = ObservedDriver.Open(backend, out var driver);
        using var buffer = device.Upload(Ramp(100));
        driver.MemoryLimit = driver.LiveBytes;
        Assert.Throws<DeviceOutOfMemoryException>(() => device.Allocate<int>(1));
        Assert.Throws<DeviceOutOfMemoryException>(() => buffer.Slice(0, 99).CopyTo(buffer.Slice(1, 99)));
        Assert.Equal(Ramp(100), buffer.ToArray());
    }

    [Theory, MemberData(nameof(All))]
    public void Dropped_buffers_and_idle_scratch_make_room_first(Backend backend)
    {
        using var device = ObservedDriver.Open(backend, out var driver);
        driver.MemoryLimit = 20_000;
        Litter(device);
        using var buffer = device.Allocate<byte>(20_000);
        Assert.Equal(20_000, driver.LiveBytes);

        [MethodImpl(MethodImplOptions.NoInlining)]
        static void Litter(Device device)
        {
            device.Allocate<byte>(10_000);
            device.RentScratch(10_000).Dispose();
        }
    }

    [Theory, MemberData(nameof(Compiling))]
    public void A_failed_compile_is_typed_loses_no_data_and_is_not_remembered(Backend backend)
    {
        using var device = ObservedDriver.Open(backend, out var driver);
        using var buffer = device.Upload([1, 2]);
        driver.FailsToCompile = true;
        Assert.Throws<DeviceException>(() => Negate.Run(buffer));
        Assert.Equal([1, 2], buffer.ToArray());
        driver.FailsToCompile = false;
        Negate.Run(buffer);
        Assert.Equal([-1, -2], buffer.ToArray());
    }

    [Theory, MemberData(nameof(Compiling))]
    public async Task A_lost_device_is_typed_everywhere_and_can_still_be_disposed(Backend backend)
    {
        using var device = ObservedDriver.Open(backend, out var driver);
        using var buffer = device.Upload([1, 2]);
        using var graph = device.Record(() => Negate.Run(buffer));
        driver.IsLost = true;
        Assert.All<Action>(
            [() => Negate.Run(buffer), () => graph.Submit(), () => buffer.ToArray(), device.Wait, () => device.Allocate<int>(1)],
            use => Assert.Throws<DeviceLostException>(use));
        await Assert.ThrowsAsync<DeviceLostException>(() => device.WaitAsync(TestContext.Current.CancellationToken));
        device.Dispose();
        Assert.True(driver.IsDisposed);
    }
}
