using System.Text.RegularExpressions;

namespace KernelDsl.Tests.Packaging;

public sealed partial class DeploymentTests(Feed feed)
{
    private const string Answers = "6 12 18 24\n60\n3\n";

    [Fact]
    public void A_clone_works_by_project_reference_with_the_documented_lines()
    {
        string clone = feed.NewFolder("by-reference/KernelDsl");
        foreach (string file in Directory.GetFiles(Checkout.PathOf("src"), "*", SearchOption.AllDirectories).Concat(Directory.GetFiles(Checkout.Root)))
        {
            string copy = Path.Combine(clone, Path.GetRelativePath(Checkout.Root, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        string lines = XmlBlocks().Matches(File.ReadAllText(Checkout.PathOf("docs/installing.md")))
            .Select(block => block.Groups[1].Value).Single(block => block.Contains("ProjectReference", StringComparison.Ordinal));
        string project = feed.NewProject("by-reference/App", ExampleTests.Source("everything"), lines);

        // CI has run the analyzers on this source already.
        string output = feed.Tool(project, backend: "cpu").Run("run", "-p:RunAnalyzers=false").RequireSuccess();

        Assert.Equal($"{Answers}Cpu opens\n", output.ReplaceLineEndings("\n"));
    }

    [Fact]
    public void Native_AOT_runs_shaders_FFT_and_reductions_on_Vulkan_and_explains_the_rest()
    {
        Requirement.Check(!OperatingSystem.IsLinux() || new ExternalTool("clang").IsInstalled, "Native AOT links with clang, which is not on PATH.");
        string project = feed.NewProject("Native", ExampleTests.Source("everything"),
            $"<PropertyGroup><PublishAot>true</PublishAot><Optimize>false</Optimize></PropertyGroup>{feed.Reference("KernelDsl")}");
        feed.Tool(project).Run("publish", "-o", "out").RequireSuccess();
        string program = Path.Combine(project, "out", OperatingSystem.IsWindows() ? "Native.exe" : "Native");

        var onVulkan = feed.Tool(project, program, "vulkan").Run();
        Requirement.Check(!onVulkan.Errors.Contains("DeviceUnavailableException", StringComparison.Ordinal), onVulkan.Errors);
        Assert.StartsWith(Answers, onVulkan.RequireSuccess().ReplaceLineEndings("\n"));
        Assert.Contains("AOT", onVulkan.Output);
        foreach (string backend in new[] { "cpu", "cuda" })
            Assert.Matches("DeviceUnavailableException.*AOT", feed.Tool(project, program, backend).Run().Errors);
    }

    [GeneratedRegex(@"```xml\r?\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex XmlBlocks();
}
