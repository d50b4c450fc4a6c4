using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>Declares a variable at its first assignment, where its initial value is never seen. Most then turn out to be immutable.</summary>
internal sealed class SinkDeclarations(Timeline timeline) : LocalRewriter
{
    private readonly HashSet<Variable> sunk = [];

    public static IReadOnlyList<Statement> Run(IReadOnlyList<Statement> body) => new SinkDeclarations(new Timeline(body)).Rewrite(body);

    protected override void Emit(Statement statement)
    {
        switch (statement)
        {
            case Declare declare when timeline[declare.Variable] is { Overwrite: not null, OverwriteIn: { } block } life && life.LastMention < block.End:
                sunk.Add(declare.Variable);
                break;
            case Assign assign when sunk.Remove(assign.Variable):
                Code.Add(new Declare(assign.Variable, assign.Value));
                break;
            default:
                base.Emit(statement);
                break;
        }
    }

    protected override Expression Rewrite(Expression expression) => expression;
}
