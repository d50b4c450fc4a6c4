using KernelDsl.Tests.Samples;

namespace KernelDsl.Tests.Language;

public sealed class SampleTests
{
    public static MatrixTheoryData<Backend, Type> Cases => new(TestDevices.Backends, SampleCatalog.Groups(typeof(SampleCatalog).Assembly));

    [Theory, MemberData(nameof(Cases))]
    public void Everyday_and_unusual_code_gives_what_dotnet_gives(Backend backend, Type group) =>
        Assert.Empty(SampleCatalog.Differences(TestDevices.Get(backend), [.. SampleCatalog.SamplesOf(group)]));
}
