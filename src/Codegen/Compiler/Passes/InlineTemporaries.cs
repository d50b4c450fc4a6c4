using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>Folds temporaries into their uses where nothing changes in between, which gives the source's expressions back.</summary>
internal sealed class InlineTemporaries(Timeline timeline) : LocalRewriter
{
    // Keeps generated lines readable, and expressions shallow for everything that recurses on them.
    private const int LargestExpression = 24;

    private readonly Dictionary<Variable, Expression> folded = [];

    public static IReadOnlyList<Statement> Run(IReadOnlyList<Statement> body) => new InlineTemporaries(new Timeline(body)).Rewrite(body);

    protected override void Emit(Statement statement)
    {
        if (statement is not Declare { Variable.IsTemporary: true } declare || timeline[declare.Variable] is not { Assignments: null } life)
        {
            base.Emit(statement);
            return;
        }

        var value = Rewrite(declare.Value);
        bool isFree = value is Variable or Constant or Argument or Builtin;
        if ((isFree || (life.Reads == 1 && life.LastReadIn == life.DeclaredIn && Size(value) <= LargestExpression))
            && timeline.IsSteady(value, life.Declared, life.LastNeeded))
        {
            folded[declare.Variable] = value;
        }
        else
        {
            Code.Add(declare with { Value = value });
        }
    }

    protected override Expression Rewrite(Expression expression) =>
        expression is Variable variable ? folded.GetValueOrDefault(variable, variable) : base.Rewrite(expression);

    private static int Size(Expression expression)
    {
        int size = 1;
        foreach (var operand in Walk.Operands(expression))
            size += Size(operand);
        return size;
    }
}
