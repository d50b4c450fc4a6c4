using System.Diagnostics;

namespace KernelDsl.Tests;

internal sealed record ToolResult(int ExitCode, string Output, string Errors)
{
    public string RequireSuccess()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}\n{Output}\n{Errors}");
        return Output;
    }
}

/// <summary>Runs a program from PATH, such as a validator.</summary>
internal sealed record ExternalTool(string Name)
{
    public string? WorkingDirectory { get; init; }

    public Dictionary<string, string?> Variables { get; init; } = [];

    public TimeSpan Timeout { get; init; } = TimeSpan.FromMinutes(10);

    public bool IsInstalled => File.Exists(Name) || (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Combine(folder, Name)) || File.Exists(Path.Combine(folder, Name + ".exe")));

    public ToolResult Run(params string[] arguments)
    {
        Requirement.Check(IsInstalled, $"{Name} is not on PATH.");
        var start = new ProcessStartInfo(Name, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = WorkingDirectory,
        };
        foreach (var (name, value) in Variables)
            start.Environment[name] = value;

        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(Timeout))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{Name} {string.Join(' ', arguments)} did not end within {Timeout}.");
        }

        return new ToolResult(process.ExitCode, output.Result, errors.Result);
    }
}
