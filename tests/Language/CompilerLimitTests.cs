namespace KernelDsl.Tests.Language;

/// <summary>Past each limit in docs/limits.md the compiler refuses by name. A test that ran out of memory or stack would end the process.</summary>
public sealed class CompilerLimitTests
{
    [Fact]
    public void Exponential_inlining_is_refused()
    {
        // Buffer access keeps these from being functions, so each level doubles the inlined code.
        using var table = TestDevices.Get(Backend.Cpu).Allocate<int>(4);
        Func<int, int> pure = Shader.Function((int x) => (x * x) + 1), impure = Shader.Function((int x) => table[x & 3]);
        for (int i = 0; i < 40; i++)
            (pure, impure) = (Twice(pure), Twice(impure));

        Assert.Contains("operations", Refusal(pure), StringComparison.Ordinal);
        Assert.Contains("operations", Refusal(impure), StringComparison.Ordinal);

        static Func<int, int> Twice(Func<int, int> f) => Shader.Function((int x) => f(f(x)));
    }

    [Fact]
    public void A_delegate_that_calls_itself_is_refused()
    {
        Func<int, int> factorial = null!;
        factorial = Shader.Function((int n) => n <= 1 ? 1 : n * factorial(n - 1));
        Assert.Contains("calls itself", Refusal(factorial), StringComparison.Ordinal);
    }

    [Fact]
    public void Loops_nested_too_deeply_are_refused()
    {
        using var table = TestDevices.Get(Backend.Cpu).Allocate<int>(1);
        var nested = Shader.Function((int x) => table[0]);
        for (int i = 0; i < 21; i++)
        {
            var inner = nested;
            nested = Shader.Function((int x) =>
            {
                for (int k = 0; k < x; k++)
                    x -= inner(x);
                return x;
            });
        }

        Assert.Contains("20 deep", Refusal(nested), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(8193, "32768")]
    [InlineData(int.MaxValue, "32768")]
    [InlineData(-1, "negative")]
    public void A_stackalloc_past_its_limit_is_refused(int length, string named) => Assert.Contains(named, Refusal(Shader.Function((int x) =>
    {
        Span<int> values = stackalloc int[length];
        return values[x];
    })), StringComparison.Ordinal);

    [Fact]
    public void Shared_memory_and_workgroups_past_the_devices_limits_are_refused()
    {
        using var device = Device.Dummy(new DeviceLimits { MaxWorkgroupSize = 128, MaxSharedMemory = 16384 });
        var tiles = Shader.Create((Buffer<int> b) =>
        {
            Span<int> first = Workgroup.Shared<int>(3000), second = Workgroup.Shared<int>(3000);
            b[0] = first[b[1]] + second[b[2]];
        });
        var wide = Shader.Create((Buffer<int> b) => b[0] = 1, new ShaderOptions { WorkgroupSize = (16, 16) });

        Assert.Contains("24000", Assert.Throws<ShaderCompilationException>(() => tiles.GetSource(Target.Glsl, device)).Message, StringComparison.Ordinal);
        Assert.Contains("128", Assert.Throws<ShaderCompilationException>(() => wide.GetSource(Target.Glsl, device)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_other_refusals_here_fit_in_a_minute_and_half_a_gigabyte()
    {
        var capped = new ExternalTool("dotnet") { Timeout = TimeSpan.FromMinutes(1), Variables = { ["DOTNET_GCHeapHardLimit"] = "0x20000000" } };

        string output = capped.Run(GetType().Assembly.Location, "-class", GetType().FullName!, "-method-", "*half_a_gigabyte").RequireSuccess();

        Assert.DoesNotContain("Total: 0", output, StringComparison.Ordinal);
    }

    private static string Refusal(Func<int, int> function) =>
        Assert.Throws<ShaderCompilationException>(() => Agreement.Run(Backend.Cpu, [1], function)).Message;
}
