using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>Rewrites a loop's own jumps as exits from scopes, for a body that is taken out of its loop or has statements put after it.</summary>
internal sealed class LoopJumps(object? breakLabel) : LocalRewriter
{
    private readonly object continueLabel = new();

    /// <summary>The body as a scope that <see cref="Continue"/> ends. A <see cref="Break"/> leaves the given label, or stays if that is null.</summary>
    public static Scope AsScope(IReadOnlyList<Statement> body, object? breakLabel)
    {
        var pass = new LoopJumps(breakLabel);
        return new Scope(pass.continueLabel, pass.Rewrite(body));
    }

    protected override void Emit(Statement statement) => Code.Add(statement switch
    {
        Continue => new Leave(continueLabel),
        Break when breakLabel is not null => new Leave(breakLabel),
        If or Scope => RewriteParts(statement),
        _ => statement,
    });
}
