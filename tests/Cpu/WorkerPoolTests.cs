using KernelDsl.Backends.Cpu;

namespace KernelDsl.Tests.Cpu;

[Collection(nameof(WorkerPoolTests)), CollectionDefinition(nameof(WorkerPoolTests), DisableParallelization = true)]
public sealed class WorkerPoolTests
{
    [Fact]
    public async Task Many_threads_launch_at_once_and_each_index_is_visited_once()
    {
        const int Launches = 200;
        using var common = Device.Open(Backend.Cpu);
        await Task.WhenAll(Enumerable.Range(0, 8).Select(caller => Task.Factory.StartNew(() =>
        {
            using var own = Device.Open(Backend.Cpu);
            var device = caller % 2 == 0 ? own : common;
            using var visits = device.Allocate<int>(1000 << caller);
            for (int launch = 0; launch < Launches; launch++)
                device.For(visits.Length, i => visits[i]++);
            Assert.Equal([Launches], visits.ToArray().Distinct());
        }, TaskCreationOptions.LongRunning)));
    }

    [Fact]
    public void Workers_join_a_job_sleep_when_idle_and_wake_again()
    {
        Assert.SkipWhen(Environment.ProcessorCount < 2, "There is one core.");
        for (int round = 0; round < 2; round++)
        {
            var job = new Meeting();
            WorkerPool.Run(job, 2);
            Assert.NotNull(job.Helper);
            Assert.True(SpinWait.SpinUntil(() => job.Helper.ThreadState.HasFlag(ThreadState.WaitSleepJoin), Meeting.Patience));
        }
    }

    [Fact]
    public void Large_copies_and_clears_reach_every_byte()
    {
        byte[] values = new byte[(5 << 20) + 4];
        new Random(1).NextBytes(values);
        using var device = Device.Open(Backend.Cpu);
        using Buffer<byte> first = device.Upload(values), second = device.Allocate<byte>(values.Length);
        first.CopyTo(second);
        first.Fill(0);
        Assert.True(values.AsSpan().SequenceEqual(second.ToArray()));
        Assert.False(first.ToArray().ContainsAnyExcept((byte)0));
    }

    private sealed class Meeting : IParallelJob
    {
        public static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

        public volatile Thread? Helper;

        public void Work(int thread)
        {
            if (thread == 0)
                SpinWait.SpinUntil(() => Helper is not null, Patience);
            else
                Helper = Thread.CurrentThread;
        }
    }
}
