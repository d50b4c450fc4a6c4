using System.Runtime.CompilerServices;
using static KernelDsl.Tests.Helpers;

namespace KernelDsl.Tests;

public class LifetimeTests
{
    private static readonly Shader<Buffer<int>, Buffer<int>> AddTo = Shader.Create(
        (Buffer<int> sum, Buffer<int> term) => sum[Invocation.GlobalId.X] += term[Invocation.GlobalId.X]);

    public static TheoryData<Backend> All => TestDevices.All;

    [Theory, MemberData(nameof(All))]
    public void Buffers_and_graphs_may_be_disposed_while_their_work_is_in_flight(Backend backend)
    {
        var device = TestDevices.Get(backend);
        using var sum = device.Allocate<int>(500);
        for (int round = 0; round < 10; round++)
        {
            using var term = device.Upload(Ramp(500));
            using var graph = device.Record(() => AddTo.Run(sum, term));
            AddTo.Run(sum, term);
            graph.Submit();
        }

        Assert.Equal(Ramp(500).Select(i => 20 * i), sum.ToArray());
    }

    [Theory, MemberData(nameof(All))]
    public void A_view_keeps_a_dropped_buffer_alive_and_ends_with_a_disposed_one(Backend backend)
    {
        var device = TestDevices.Get(backend);
        var orphan = ViewOfDroppedBuffer(device);
        CollectAll();
        Assert.Equal([1, 2], orphan.ToArray());

        var buffer = device.Upload(Ramp(4));
        var (ended, view) = (buffer.Slice(0, 2), buffer.Slice(2, 2));
        ended.Dispose();
        Assert.Throws<ObjectDisposedException>(ended.ToArray);
        Assert.Equal([2, 3], view.ToArray());
        buffer.Dispose();
        buffer.Dispose();
        Assert.All<Action>(
            [() => view.ToArray(), () => view.Fill(1), () => view.Slice(0, 1), () => orphan.CopyTo(view), () => AddTo.Run(orphan, view)],
            use => Assert.Throws<ObjectDisposedException>(use));

        [MethodImpl(MethodImplOptions.NoInlining)]
        static Buffer<int> ViewOfDroppedBuffer(Device device) => device.Upload(Ramp(4)).Slice(1, 2);
    }

    [Theory, MemberData(nameof(All))]
    public void A_device_may_be_disposed_first(Backend backend)
    {
        var device = TestDevices.Open(backend);
        using var buffer = device.Upload(Ramp(100));
        using var graph = device.Record(() => AddTo.Run(buffer, buffer));
        graph.Submit(times: 3);
        device.Dispose();
        device.Dispose();
        Assert.All<Action>(
            [() => buffer.ToArray(), () => graph.Submit(), () => AddTo.Run(buffer, buffer), () => device.Allocate<int>(1), device.Wait],
            use => Assert.Contains("device", Assert.Throws<ObjectDisposedException>(use).Message));
    }

    [Theory, MemberData(nameof(All))]
    public void Finalisers_free_dropped_buffers_and_graphs_and_then_the_device(Backend backend)
    {
        var driver = UseAndDrop(backend);
        CollectAll();
        Assert.True(driver.IsDisposed);

        [MethodImpl(MethodImplOptions.NoInlining)]
        static ObservedDriver UseAndDrop(Backend backend)
        {
            var device = ObservedDriver.Open(backend, out var driver);
            Litter(device);
            CollectAll();
            device.Wait();
            Assert.InRange(driver.LiveBytes, 0, 1024);
            Litter(device);
            return driver;
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        static void Litter(Device device)
        {
            var buffer = device.Allocate<int>(1000);
            device.Record(() => AddTo.Run(buffer, buffer)).Submit();
        }
    }

    [Theory, MemberData(nameof(All))]
    public void Eight_threads_open_run_and_dispose_or_drop_in_any_order(Backend backend) => OnThreads(8, thread =>
    {
        var random = new Random(thread);
        for (int round = 0; round < (TestDevices.IsFullRun ? 10 : 1); round++)
        {
            var things = Run(backend);
            random.Shuffle(things);
            for (int i = 0; i < things.Length; i++)
            {
                if (random.Next(3) > 0)
                    things[i]!.Dispose();
                things[i] = null;
                if (random.Next(3) == 0)
                    CollectAll();
            }
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        static IDisposable?[] Run(Backend backend)
        {
            var device = TestDevices.Open(backend);
            var buffer = device.Upload(Ramp(64));
            var view = buffer.Slice(0, 32);
            var graph = device.Record(() => AddTo.Run(view, buffer));
            graph.Submit();
            Assert.Equal(62, view.ToArray()[31]);
            graph.Submit(times: 5);
            return [device, buffer, view, graph];
        }
    });

    [Theory, MemberData(nameof(All))]
    public void Disposing_a_device_or_buffer_under_other_threads_gives_them_only_that_error(Backend backend)
    {
        var device = ObservedDriver.Open(backend, out _);
        var buffers = Array.ConvertAll(Ramp(4), _ => device.Allocate<int>(16));
        using var running = new CountdownEvent(4);
        OnThreads(5, thread =>
        {
            if (thread == 4)
            {
                Assert.True(running.Wait(TimeSpan.FromMinutes(1)));
                buffers[0].Dispose();
                buffers[1].Dispose();
                device.Dispose();
                return;
            }

            Assert.Throws<ObjectDisposedException>(void () =>
            {
                for (int round = 0; ; round++)
                {
                    AddTo.Run(buffers[thread], buffers[thread]);
                    buffers[thread].ToArray();
                    device.Wait();
                    if (round == 3)
                        running.Signal();
                }
            });
        });
    }
}
