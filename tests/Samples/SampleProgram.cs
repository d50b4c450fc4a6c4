namespace KernelDsl.Tests.Samples;

/// <summary>Runs a sample as a user would, in a folder of its own.</summary>
internal sealed record SampleProgram(string Name, string Backend = "cpu")
{
    public Bitmap Draw(byte[]? input, params string[] options) => Draw(input, out _, options);

    public Bitmap Draw(byte[]? input, out string printed, params string[] options)
    {
        using var folder = new ScratchFolder();
        var result = Run(folder, [.. input is null ? [] : new[] { folder.Write("my input", input) }, "-o", "result.png", .. options]);
        Requirement.Check(!result.Errors.Contains("install", StringComparison.OrdinalIgnoreCase), result.Errors);
        printed = result.RequireSuccess();
        Assert.Contains($"Device: {Backend}", printed, StringComparison.OrdinalIgnoreCase);
        return Bitmap.Decode(File.ReadAllBytes(folder.PathOf("result.png")));
    }

    /// <summary>The one line with which it refuses a file.</summary>
    public string Refusal(byte[] input)
    {
        using var folder = new ScratchFolder();
        var result = Run(folder, folder.Write("my input", input), "-o", "result.png");
        Assert.True(result.ExitCode == 1, $"Exit code {result.ExitCode}\n{result.Errors}");
        Assert.False(File.Exists(folder.PathOf("result.png")));
        Assert.Contains("my input", result.Errors);
        return Assert.Single(result.Errors.Trim().Split('\n'));
    }

    public ToolResult Run(ScratchFolder folder, params string[] arguments)
    {
        string configuration = new DirectoryInfo(AppContext.BaseDirectory).Name;
        return new ExternalTool("dotnet") { WorkingDirectory = folder.Path, Variables = { ["KERNELDSL_BACKEND"] = Backend, ["KERNELDSL_DEVICE"] = null } }
            .Run([Checkout.PathOf($"artifacts/bin/{Name}/{configuration}/{Name}.dll"), .. arguments]);
    }
}
