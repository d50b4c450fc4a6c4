using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier;

/// <summary>Finds what an inlined hook will touch at a later index, by redoing its addresses' arithmetic with that index.</summary>
internal sealed class HookPrefetches : Rewriter
{
    // Longer arithmetic would cost more than the miss.
    private const int MostNodes = 24;

    private readonly Dictionary<Expression, Expression> later = [];

    public static List<Prefetch> Of(IReadOnlyList<Statement> hook, Variable index, Expression laterIndex)
    {
        var (finder, assigned, found) = (new HookPrefetches(), Walk.Assigned(hook), new List<Prefetch>());
        finder.later[index] = laterIndex;
        void Note(Address? address)
        {
            if (address is { Memory: BufferMemory } && finder.CanRedo(address.Index) && !found.Exists(known => known.Address.Memory == address.Memory))
                found.Add(new(address with { Index = finder.Rewrite(address.Index), IsChecked = false }));
        }

        Walk.Statements(hook, statement =>
        {
            Note(Walk.AddressOf(statement));
            Walk.OwnExpressions(statement, node => Note((node as Load)?.Address));
            if (statement is Declare declare && !assigned.Contains(declare.Variable) && finder.CanRedo(declare.Value))
                finder.later[declare.Variable] = finder.Rewrite(declare.Value);
        });
        return found;
    }

    protected override Expression Rewrite(Expression expression) => expression is Variable ? later[expression] : base.Rewrite(expression);

    // Nothing that can fault, since the later index may not exist.
    private bool CanRedo(Expression value)
    {
        bool IsUnsafe(Expression node) => !node.Type.IsInteger() || node switch
        {
            Variable => !later.ContainsKey(node),
            Binary { Operator: BinaryOperator.Divide or BinaryOperator.Remainder } division => division.Right is not Constant { Integer: > 0 },
            _ => node is Load or Call,
        };

        int nodes = 0;
        return !Walk.Any(value, IsUnsafe) && !Walk.Any(Rewrite(value), _ => ++nodes > MostNodes);
    }
}
