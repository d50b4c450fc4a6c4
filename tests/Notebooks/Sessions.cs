using System.Reflection;
using Microsoft.CodeAnalysis.CSharp.Scripting;
using Microsoft.CodeAnalysis.Scripting;
using Microsoft.DotNet.Interactive;
using Microsoft.DotNet.Interactive.Commands;
using Microsoft.DotNet.Interactive.CSharp;
using Microsoft.DotNet.Interactive.Events;

namespace KernelDsl.Tests.Notebooks;

public enum Host
{
    CSharpScript,
    Interactive,
}

/// <summary>A cell was refused before it ran, or threw.</summary>
internal sealed class CellException(string message, Exception? thrown = null) : Exception(message, thrown);

/// <summary>Cells that run one after another, with <c>device</c> declared.</summary>
internal abstract class Session : IDisposable
{
    protected const string FirstCell = "using System; using System.Linq; using System.Numerics; using KernelDsl; var device = Device.Open(Backend.Cpu);";

    public static Assembly[] References { get; } =
    [
        typeof(Device).Assembly, typeof(Backend).Assembly, typeof(KernelDslException).Assembly, typeof(Fft).Assembly, typeof(Reduce).Assembly,
        typeof(Notebook).Assembly, typeof(Enumerable).Assembly, typeof(System.Numerics.Complex).Assembly, Assembly.Load("System.Numerics.Vectors"),
    ];

    public static Session Open(Host host) => host == Host.CSharpScript ? new ScriptSession() : new KernelSession();

    /// <summary>Gives the last cell's value.</summary>
    public object? Run(params string[] cells) => cells.Select(cell => Task.Run(() => RunAsync(cell)).GetAwaiter().GetResult()).ToList()[^1];

    public CellException Fail(string cell) => Assert.Throws<CellException>(() => Run(cell));

    public virtual void Dispose() => Run("device.Dispose();");

    protected abstract Task<object?> RunAsync(string cell);
}

/// <summary>A host of one's own, as the manual shows it.</summary>
internal sealed class ScriptSession : Session
{
    private ScriptState state = CSharpScript.RunAsync(FirstCell, ScriptOptions.Default.AddReferences(References)).Result;

    protected override async Task<object?> RunAsync(string cell)
    {
        var script = state.Script.ContinueWith(cell);
        if (ScriptShaders.Add(script.GetCompilation()) is [_, ..] errors)
            throw new CellException(string.Join('\n', errors));
        state = await script.RunFromAsync(state, catchException: _ => true);
        return state.Exception is { } thrown ? throw new CellException(thrown.Message, thrown) : state.ReturnValue;
    }
}

/// <summary>The kernel of Polyglot Notebooks, Jupyter and dotnet-repl.</summary>
internal sealed class KernelSession : Session
{
    private readonly CSharpKernel csharp = new CSharpKernel().UseWho();
    private readonly CompositeKernel kernel;

    public KernelSession()
    {
        kernel = [csharp];
        kernel.DefaultKernelName = csharp.Name;
        csharp.AddAssemblyReferences(References.Select(assembly => assembly.Location));
        Run("KernelDsl.Notebook.Install();", FirstCell);
    }

    public CSharpKernel CSharp => csharp;

    /// <summary>Those of the latest cell.</summary>
    public IReadOnlyList<KernelEvent> Events { get; private set; } = [];

    public override void Dispose()
    {
        base.Dispose();
        kernel.Dispose();
    }

    protected override async Task<object?> RunAsync(string cell)
    {
        Events = (await kernel.SendAsync(new SubmitCode(cell))).Events;
        return Events.OfType<CommandFailed>().FirstOrDefault() is { } failure
            ? throw new CellException(failure.Message, failure.Exception)
            : Events.OfType<ReturnValueProduced>().LastOrDefault()?.Value;
    }
}
