using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>A pass over one body, which leaves the functions that it calls as they are.</summary>
internal abstract class LocalRewriter : Rewriter
{
    protected sealed override Function Rewrite(Function function) => function;

    protected static bool EndsInJump(IReadOnlyList<Statement> block) => block.Count > 0 && block[^1] switch
    {
        Break or Continue or Return or Leave => true,
        If branch => EndsInJump(branch.Then) && EndsInJump(branch.Else),
        _ => false,
    };

    /// <summary>Adds a branch in its plainest form, or nothing if it is empty.</summary>
    protected void AddBranch(Expression condition, IReadOnlyList<Statement> then, IReadOnlyList<Statement> otherwise)
    {
        if (then.Count > 0)
            Code.Add(new If(condition, then, otherwise));
        else if (otherwise.Count > 0)
            Code.Add(new If(!condition, otherwise, []));
    }
}
