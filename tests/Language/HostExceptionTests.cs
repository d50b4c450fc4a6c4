namespace KernelDsl.Tests.Language;

/// <summary>.NET turns signals into exceptions, and a driver that runs on the processor may want those signals for itself.</summary>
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
}
