using System.CommandLine;

namespace KernelDsl.Cli;

internal static class Tool
{
    public const int Success = 0, Failure = 1;

    public static int Run(IReadOnlyList<string> arguments, TextWriter output, TextWriter errors)
    {
        var root = new RootCommand("Lists and tests compute devices, and prints the shaders in C# code.")
        {
            DevicesCommand.Create(),
            EmitCommand.Create(),
            CheckCommand.Create(),
        };
        try
        {
            return root.Parse(arguments).Invoke(new InvocationConfiguration { Output = output, Error = errors, EnableDefaultExceptionHandler = false });
        }
        catch (Exception error) when (error is InputException or KernelDslException or IOException or UnauthorizedAccessException)
        {
            errors.WriteLine($"error: {error.Message}");
            return Failure;
        }
    }
}
