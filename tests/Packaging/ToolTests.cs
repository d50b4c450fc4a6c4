namespace KernelDsl.Tests.Packaging;

public sealed class ToolTests(Feed feed)
{
    [Fact]
    public void The_tool_installs_from_its_package_and_prints_a_shader()
    {
        string folder = feed.NewFolder("tool");
        File.WriteAllText(Path.Combine(folder, "fill.cs"), "KernelDsl.Shader.Create((KernelDsl.Buffer<int> cells) => cells[0] = 42);");
        feed.Tool(folder).Run("tool", "install", "KernelDsl.Cli", "--version", feed.Version, "--tool-path", "bin", "--source", feed.Folder).RequireSuccess();
        var tool = feed.Tool(folder, Path.Combine(folder, "bin", OperatingSystem.IsWindows() ? "kerneldsl.exe" : "kerneldsl"));

        Assert.Contains("cells[0] = 42;", tool.Run("emit", "fill.cs", "--target", "glsl").RequireSuccess());
        Assert.Contains("Cpu: ", tool.Run("devices").RequireSuccess());
        Assert.Equal(1, tool.Run("emit", "absent.cs", "--target", "glsl").ExitCode);
    }
}
