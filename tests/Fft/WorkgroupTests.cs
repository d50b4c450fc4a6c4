using static KernelDsl.Tests.Signals;

namespace KernelDsl.Tests;

public class WorkgroupTests
{
    [Theory]
    [MemberData(nameof(Targets.Backends), MemberType = typeof(Targets)), Trait("Rerun", "Full")]
    public void A_shader_transforms_its_shared_tile_there_and_back(string target) => Check(Targets.Get(target), 120);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(53)]
    [InlineData(63)]
    [InlineData(2048)]
    public void A_tile_may_have_any_length(int length) => Check(TestDevices.Get(Backend.Cpu), length);

    private static void Check(Device device, int length)
    {
        var input = Random<ComplexF>(2 * length);
        using var rows = Upload<ComplexF>(device, input, 2, length);
        using var spectra = device.Allocate<ComplexF>(2, length);
        var shader = Shader.Create(
            () =>
            {
                Span<ComplexF> tile = Workgroup.Shared<ComplexF>(Shader.Constant(length));
                for (int i = Invocation.LocalIndex; i < tile.Length; i += 16)
                    tile[i] = rows[Workgroup.Id.X, i];
                Fft.WorkgroupForward(tile);
                for (int i = Invocation.LocalIndex; i < tile.Length; i += 16)
                    spectra[Workgroup.Id.X, i] = tile[i];
                Fft.WorkgroupInverse(tile);
                for (int i = Invocation.LocalIndex; i < tile.Length; i += 16)
                    rows[Workgroup.Id.X, i] = tile[i] * 2f;
            },
            new ShaderOptions { WorkgroupSize = (8, 2) });
        shader.Run(Launch.Workgroups(2));
        AssertClose(Reference.Forward(input, [2, length], 1), spectra);
        AssertClose([.. input.Select(z => z * 2)], rows);
    }
}
