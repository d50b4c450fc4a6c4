using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>
/// A copy of a kernel's body with no checks, for the workgroups whose ids are all in the launch and whose indices are all in range.
/// A driver that loops over a workgroup's invocations cannot vectorise a loop that may report a fault.
/// </summary>
internal sealed class InteriorWorkgroups : LocalRewriter
{
    private const int MostOperations = 2000;

    private readonly BlockBuilder prologue = new();
    private readonly HashSet<Expression> conditions = [];
    private readonly Dictionary<Variable, Expression> definitions = [];
    private readonly Dictionary<Variable, Variable> copies = [];
    private readonly Dictionary<Expression, Bounds?> known = [];
    private readonly HashSet<Variable> mutable;
    private readonly Int3 workgroupSize;
    private IReadOnlyList<Statement> body = [];
    private bool hasUnsettledCheck;

    private InteriorWorkgroups(Kernel kernel) => (mutable, workgroupSize) = (Walk.Assigned(kernel.Body), kernel.WorkgroupSize);

    /// <summary>Null unless the kernel could be vectorised, and the bounds of a workgroup's ids settle all its checks.</summary>
    public static InteriorWorkgroups? Of(Kernel kernel)
    {
        if (Walk.Any(kernel.Body, statement => statement is Loop or AtomicUpdate or WorkgroupBarrier or Check or ImageAccess)
            || new Census(kernel.Body).Operations > MostOperations)
        {
            return null;
        }

        var interior = new InteriorWorkgroups(kernel);
        for (int axis = 0; axis < kernel.Extent?.Count; axis++)
        {
            if (kernel.WorkgroupSize[axis] > 1)
                interior.RequireBelow(KernelBuilder.GlobalId(axis), kernel.Extent[axis]);
        }

        interior.body = interior.Rewrite(kernel.Body);
        return interior.hasUnsettledCheck ? null : interior;
    }

    /// <summary>Runs the copy where it is safe, and elsewhere the given kernel, which has its checks.</summary>
    public Kernel Before(Kernel checkedKernel) => checkedKernel with
    {
        Body = [.. prologue.Statements, new If(conditions.Aggregate((Expression)true, (all, one) => all & one), body, checkedKernel.Body)],
    };

    protected override void Emit(Statement statement)
    {
        if (statement is Declare declare && !mutable.Contains(declare.Variable))
            definitions[declare.Variable] = declare.Value;
        if (statement is CheckIndex check)
            RequireBelow(check.Index, check.Length);
        else
            base.Emit(statement);
    }

    protected override Expression Rewrite(Expression expression) => expression is Variable variable ? copies[variable] : base.Rewrite(expression);

    protected override Address Rewrite(Address address) => base.Rewrite(address) with { IsChecked = false };

    protected override Variable Redeclare(Variable variable) => copies[variable] = variable with { };

    protected override Variable Retarget(Variable variable) => copies[variable];

    private static Expression Wide(Expression value) => value.ConvertTo(ScalarType.Int64);

    private void RequireBelow(Expression index, Expression length)
    {
        if (BoundsOf(index) is { } indices && BoundsOf(length) is { } lengths)
            conditions.UnionWith([indices.Least >= 0, indices.Greatest < lengths.Least]);
        else
            hasUnsettledCheck = true;
    }

    private Bounds? BoundsOf(Expression value)
    {
        CompilerLimits.EnsureStack();
        if (known.TryGetValue(value, out var bounds))
            return bounds;
        return known[value] = value switch
        {
            { Type: not ScalarType.Int32 } => null,
            Constant or Argument => new(Wide(value), Wide(value)),
            Variable variable => definitions.TryGetValue(variable, out var definition) ? BoundsOf(definition) : null,
            Builtin { Kind: BuiltinKind.GlobalId, Axis: var axis } when Wide(KernelBuilder.WorkgroupId(axis)) * workgroupSize[axis] is var first =>
                Unwrapped(first, first + (workgroupSize[axis] - 1)),
            Binary binary when BoundsOf(binary.Left) is { } a && BoundsOf(binary.Right) is { } b => Combine(binary.Operator, a, b),
            _ => null,
        };
    }

    private Bounds? Combine(BinaryOperator op, Bounds a, Bounds b)
    {
        if (op == BinaryOperator.Multiply)
            conditions.UnionWith([a.Least >= 0, b.Least >= 0]);
        return op switch
        {
            BinaryOperator.Subtract => Unwrapped(a.Least - b.Greatest, a.Greatest - b.Least),
            BinaryOperator.Add or BinaryOperator.Multiply or BinaryOperator.Min or BinaryOperator.Max =>
                Unwrapped(Ops.Binary(op, a.Least, b.Least), Ops.Binary(op, a.Greatest, b.Greatest)),
            _ => null,
        };
    }

    private Bounds Unwrapped(Expression least, Expression greatest)
    {
        var bounds = new Bounds(prologue.Let("least", least), prologue.Let("greatest", greatest));
        conditions.UnionWith([bounds.Least >= int.MinValue, bounds.Greatest <= int.MaxValue]);
        return bounds;
    }

    /// <summary>The least and greatest value in a workgroup, as Int64. They hold if all the conditions do.</summary>
    private readonly record struct Bounds(Expression Least, Expression Greatest);
}
