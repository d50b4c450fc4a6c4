namespace KernelDsl.Tests;

public sealed class MethodShaderTests
{
    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public void A_method_is_a_shader_with_or_without_type_arguments(Backend backend)
    {
        using var values = TestDevices.Get(backend).Upload(new float[] { 1, 2, 3 });
        var inferred = Shader.Create(Scale);

        inferred.Run(values, 2);
        inferred.Run(Launch.Invocations(1), values, 5f);
        Shader.Create<Buffer<float>, float>(Scale).Run(values, -1);

        Assert.Equal([-10, -4, -6], values.ToArray());
        Assert.Contains("factor", inferred.GetSource(Target.Glsl));
    }

    [Fact]
    public void A_method_that_returns_a_value_is_refused() =>
        Assert.Contains("returns nothing", Assert.Throws<ArgumentException>(() => Shader.Create(First)).Message);

    private static void Scale(Buffer<float> values, float factor) => values[Invocation.GlobalId.X] *= factor;

    private static float First(Buffer<float> values) => values[0];
}
