using System.Globalization;
using System.Reflection;
using KernelDsl.Embedding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Scripting;
using Microsoft.DotNet.Interactive;
using Microsoft.DotNet.Interactive.Commands;
using Microsoft.DotNet.Interactive.CSharp;
using Microsoft.DotNet.Interactive.Events;
using Microsoft.DotNet.Interactive.Formatting;
using CellDiagnostic = Microsoft.DotNet.Interactive.Diagnostic;
using CodeDiagnostic = Microsoft.CodeAnalysis.Diagnostic;

namespace KernelDsl.Notebooks;

/// <summary>
/// Gives the cells of one kernel their shaders. The kernel compiles and runs a cell in one step and shows no compilation in between, so each
/// cell has a twin: the same text after the same earlier cells. It is compiled only if the cell turns out to have shaders.
/// </summary>
internal sealed class CellWatcher
{
    // These hold the packages that were loaded since the last cell ran. The kernel does not offer them.
    private static readonly FieldInfo? OptionsField = Array.Find(
        typeof(CSharpKernel).GetFields(BindingFlags.Instance | BindingFlags.NonPublic), field => field.FieldType == typeof(ScriptOptions));

    // Another command in the cell's place would lose its position in the whole cell.
    private static readonly FieldInfo? CodeField =
        typeof(SubmitCode).GetField($"<{nameof(SubmitCode.Code)}>k__BackingField", BindingFlags.Instance | BindingFlags.NonPublic);

    private readonly CSharpKernel kernel;
    private volatile Script? aboutToRun;

    public CellWatcher(CSharpKernel kernel)
    {
        this.kernel = kernel;
        kernel.AddMiddleware(RunAsync, "KernelDsl");
        AppDomain.CurrentDomain.AssemblyLoad += OnAssemblyLoad;
        kernel.RegisterForDisposal(() => AppDomain.CurrentDomain.AssemblyLoad -= OnAssemblyLoad);
    }

    /// <summary>Roslyn names a session's assemblies alike, up to a dash and the submission's number.</summary>
    private static (string Session, string Number) Split(string? assemblyName) =>
        assemblyName?.LastIndexOf('-') is >= 0 and int dash ? (assemblyName[..dash], assemblyName[(dash + 1)..]) : ("", "");

    private static void Refuse(SubmitCode cell, IReadOnlyList<CodeDiagnostic> errors, int firstLine, KernelInvocationContext context)
    {
        // The kernel moves the marks down to where this part of the cell starts, but not the positions in the text.
        var texts = errors.Select(error => error.Location.GetLineSpan() is { Path: "", StartLinePosition: var start }
            ? FormattableString.Invariant(
                $"({firstLine + start.Line + 1},{start.Character + 1}): error {error.Id}: {error.GetMessage(CultureInfo.InvariantCulture)}")
            : error.ToString()).ToList();
        context.Publish(new DiagnosticsProduced(
            [.. errors.Select(CellDiagnostic.FromCodeAnalysisDiagnostic)],
            [.. texts.Select(text => new FormattedValue(PlainTextFormatter.MimeType, text))],
            cell));
        string message = string.Join(Environment.NewLine, texts);
        context.Fail(cell, new CodeSubmissionCompilationErrorException(new CompilationErrorException(message, [.. errors])), message);
    }

    /// <summary>A cell with magic commands in it comes in parts.</summary>
    private static int FirstLineOf(SubmitCode part) =>
        part.Parent is SubmitCode whole && whole.Code.IndexOf(part.Code, StringComparison.Ordinal) is > 0 and int start
            ? whole.Code.AsSpan(0, start).Count('\n')
            : 0;

    private async Task RunAsync(KernelCommand command, KernelInvocationContext context, KernelPipelineContinuation next)
    {
        if (command is not SubmitCode cell || kernel.ScriptState?.Script is not { } previous)
        {
            await next(command, context);
            return;
        }

        int firstLine = FirstLineOf(cell);
        var options = OptionsField?.GetValue(kernel) as ScriptOptions;
        CodeField?.SetValue(cell, UsingDeclarations.Drop(cell.Code, code => previous.ContinueWith(code, options).GetCompilation()));
        var twin = previous.ContinueWith(cell.Code, options);

        // Errors in the C# itself come first, and the kernel reports those.
        if (ShaderSyntax.MayBeIn(cell.Code) && new LoweredCell(twin.GetCompilation()).Errors is [_, ..] errors
            && twin.GetCompilation().GetDiagnostics().All(diagnostic => diagnostic.Severity != DiagnosticSeverity.Error))
        {
            Refuse(cell, errors, firstLine, context);
            return;
        }

        aboutToRun = twin;
        try
        {
            await next(command, context);
        }
        finally
        {
            aboutToRun = null;
        }
    }

    private void OnAssemblyLoad(object? sender, AssemblyLoadEventArgs load)
    {
        if (aboutToRun is not { } twin)
            return;
        string? name = load.LoadedAssembly.GetName().Name;
        var (session, number) = Split(name);
        if (session != Split(twin.Previous.GetCompilation().AssemblyName).Session)
            return;

        // Modules name the types that the cell declares, so the twin takes the names of the cell that really runs.
        aboutToRun = null;
        AssemblyModules.AddSubmission(name!, new Lazy<ScriptModules>(() =>
        {
            var compilation = twin.GetCompilation();
            return new LoweredCell(compilation.WithAssemblyName(name).WithOptions(compilation.Options.WithScriptClassName($"Submission#{number}"))).Modules;
        }));
    }
}
