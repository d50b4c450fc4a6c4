namespace KernelDsl.Tests.Packaging;

public sealed class ExampleTests(Feed feed)
{
    private static readonly string[] HelloBackends = ["cpu", "vulkan", "debug"];

    [Fact]
    public void Hello_runs_as_a_project_without_Roslyn()
    {
        string project = Build("hello");

        foreach (string backend in HelloBackends)
            AssertIsHello(Run(project, "hello", backend));
        Assert.DoesNotContain("Microsoft.CodeAnalysis", File.ReadAllText(Path.Combine(project, "out", "hello.deps.json")));
        Assert.Empty(Directory.GetFiles(Path.Combine(project, "out"), "*CodeAnalysis*"));
    }

    [Fact]
    public void Hello_runs_as_a_file_based_app()
    {
        string folder = feed.NewFolder("file-based");
        File.WriteAllText(Path.Combine(folder, "hello.cs"), $"#:package KernelDsl@{feed.Version}\n{Source("hello")}");

        foreach (string backend in HelloBackends)
            AssertIsHello(feed.Tool(folder, backend: backend).Run("run", "hello.cs").RequireSuccess());
    }

    [Theory]
    [InlineData("histogram", "4096 4096", "cpu vulkan opencl debug")]
    [InlineData("spectrogram", "peak at bin 100", "cpu vulkan opencl")]
    [InlineData("tour", "all right", "cpu vulkan opencl debug")]
    [InlineData("heat", "heat 1.000", "cpu vulkan opencl")]
    public void An_example_prints_its_answer(string name, string firstLine, string backends)
    {
        string project = Build(name);

        foreach (string backend in backends.Split(' '))
            Assert.Equal(firstLine, Run(project, name, backend).ReplaceLineEndings("\n").Split('\n')[0]);
    }

    internal static string Source(string name) => File.ReadAllText(Checkout.PathOf($"tests/Packaging/Programs/{name}.cs"));

    internal static void AssertIsHello(string output)
    {
        Assert.StartsWith("1.5 2.5 3.5 4.5\n3 5 7 9\n#version ", output.ReplaceLineEndings("\n"));
        Assert.Contains("bias", output);
    }

    private string Build(string name)
    {
        string project = feed.NewProject(name, Source(name));
        feed.Tool(project).Run("build", "-o", "out").RequireSuccess();
        return project;
    }

    private string Run(string project, string name, string backend)
    {
        var result = feed.Tool(project, backend: backend).Run(Path.Combine("out", $"{name}.dll"));
        Requirement.Check(!result.Errors.Contains("DeviceUnavailableException", StringComparison.Ordinal), result.Errors);
        return result.RequireSuccess();
    }
}
