namespace KernelDsl.Tests.Language;

[Trait("Rerun", "Full")]
public sealed class CompositionTests
{
    public static TheoryData<Backend> Backends => TestDevices.All;

    [Theory, MemberData(nameof(Backends))]
    public void Functions_are_composed_at_run_time(Backend backend)
    {
        static Func<float, float> Scale(float by) => Shader.Function((float x) => x * by);
        static Func<float, float> Then(Func<float, float> first, Func<float, float> second) => Shader.Function((float x) => second(first(x)));
        var square = Shader.Function((float x) => x * x);
        Agreement.Check(backend, [1f, -2f, 0.5f], Then(Scale(3), Then(square, Scale(-0.25f))));
        Agreement.Check(backend, [1f, -2f, 0.5f], Then(square, Then(Scale(7), square)));
    }

    [Theory, MemberData(nameof(Backends))]
    public void Each_value_of_a_constant_gets_its_own_code(Backend backend)
    {
        foreach (int radius in new[] { 0, 2, 0 })
        {
            Agreement.Check(backend, Agreement.SmallIntegers, Shader.Function((int n) =>
            {
                int reach = Shader.Constant(radius), sum = 0;
                Span<int> window = stackalloc int[(2 * reach) + 1];
                for (int k = -reach; k <= reach; k++)
                    window[k + reach] = (n + k) * k;
                foreach (int value in window)
                    sum += value;
                return reach == 0 ? n : sum;
            }));
        }
    }

    [Fact]
    public void A_constant_unrolls_loops_and_drops_dead_branches()
    {
        int taps = 3;
        bool negates = false;
        var filter = Shader.Create((Buffer<float> source, Buffer<float> target) =>
        {
            float sum = 0;
            for (int k = 0; k < Shader.Constant(taps); k++)
                sum += source[k];
            target[0] = Shader.Constant(negates) ? sum * -7.5f : sum;
        }, new ShaderOptions { Unchecked = true });

        string ir = filter.GetSource(Target.Ir);
        Assert.DoesNotContain("while", ir, StringComparison.Ordinal);
        Assert.DoesNotContain("7.5", ir, StringComparison.Ordinal);
        Assert.Equal(3, ir.Split("source.float[").Length - 1);

        negates = true;
        Assert.Contains("7.5", filter.GetSource(Target.Ir), StringComparison.Ordinal);
    }
}
