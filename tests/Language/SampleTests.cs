using KernelDsl.Tests.Samples;

namespace KernelDsl.Tests.Language;

public sealed class SampleTests
{
    /// <summary>These test the front end, which all back ends share. The drivers that compile slowly get them only in a full run.</summary>
    public static MatrixTheoryData<Backend, Type> Cases => new(
        TestDevices.Backends.Where(backend => backend is not (Backend.Vulkan or Backend.OpenCL) || TestDevices.IsFullRun),
        SampleCatalog.Groups(typeof(SampleCatalog).Assembly));

    [Theory, MemberData(nameof(Cases))]
    public void Everyday_and_unusual_code_gives_what_dotnet_gives(Backend backend, Type group) =>
        Assert.Empty(SampleCatalog.Differences(TestDevices.Get(backend), [.. SampleCatalog.SamplesOf(group)]));
}
