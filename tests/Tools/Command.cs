using KernelDsl.Cli;

namespace KernelDsl.Tests.Tools;

internal static class Command
{
    // The tool stands assemblies in under their own names, so two runs in one process must not overlap.
    private static readonly Lock OneAtATime = new();

    public static ToolResult Run(params string[] arguments)
    {
        using StringWriter output = new(), errors = new();
        lock (OneAtATime)
            return new ToolResult(Tool.Run(arguments, output, errors), output.ToString(), errors.ToString());
    }

    public static void RequireFailure(this ToolResult result, params string[] words)
    {
        Assert.NotEqual(0, result.ExitCode);
        Assert.All(words, word => Assert.True(result.Errors.Contains(word, StringComparison.Ordinal), $"'{word}' is not in: {result.Errors}"));
        Assert.DoesNotContain("   at ", result.Errors);
    }
}
