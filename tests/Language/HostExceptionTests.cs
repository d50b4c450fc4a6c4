namespace KernelDsl.Tests.Language;

/// <summary>.NET turns signals into exceptions, and a driver that runs on the processor may want those signals for itself.</summary>
[CollectionDefinition(DisableParallelization = true), Collection<HostExceptionTests>]
public sealed class HostExceptionTests
{
    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public void The_host_still_throws_once_a_kernel_has_run(Backend backend)
    {
        int zero = Agreement.Run(backend, [1], Shader.Function((int x) => x - 1))[0];
        int[]? none = zero == 0 ? null : [];

        Assert.Throws<DivideByZeroException>(() => 1 / zero);
        Assert.Throws<NullReferenceException>(() => none!.Length);
    }

    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public async Task A_kernel_compiles_while_another_thread_divides_by_zero(Backend backend)
    {
        int zero = Agreement.Run(backend, [1], Shader.Function((int x) => x - 1))[0];
        var compiling = Task.Run(() => Agreement.Run(backend, [6], Shader.Function((int x) => x * 7)), TestContext.Current.CancellationToken);
        for (int i = 0; i < 100 && !compiling.IsCompleted; i++)
        {
            Assert.Throws<DivideByZeroException>(() => 1 / zero);
            await Task.Delay(3, TestContext.Current.CancellationToken);
        }

        Assert.Equal(42, Assert.Single(await compiling));
    }
}
