using KernelDsl.Backends.Cpu;

namespace KernelDsl.Tests.Cpu;

public sealed class RehearsalTests
{
    // In a program it runs unseen, and would fail in silence.
    [Fact]
    public void The_rehearsal_runs_its_kernel() => Assert.Equal(8f, Rehearsal.Run(17));
}
