using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Linking;

/// <summary>Brings one value out of several branches, each of which offers its own.</summary>
internal sealed class Merge(LinkContext context, string name)
{
    private readonly List<Variable> variables = [];
    private readonly List<LinkValue> options = [];
    private DataValue? data;
    private Variable? selector;

    public bool IsEmpty => data is null && options.Count == 0;

    public static DataValue Select(LinkContext context, Expression condition, DataValue whenTrue, DataValue whenFalse) =>
        whenTrue with { Scalars = [.. whenTrue.Scalars.Zip(whenFalse.Scalars, (a, b) => context.Fix(Ops.Select(condition, a, b)))] };

    public void Offer(LinkValue value)
    {
        if (value is DataValue offered && options.Count == 0)
        {
            data ??= offered with { Scalars = [.. Leaves.Of(offered.Type).Select(leaf => NewVariable(name + leaf.Path, leaf.Kind.Scalar()))] };
            for (int i = 0; i < offered.Scalars.Count; i++)
                context.Code.Assign((Variable)data.Scalars[i], offered.Scalars[i]);
            return;
        }

        // A read-only reference may be to a plain value in one branch and to a place in another.
        if (data is not null && options.Count == 0)
            options.Add(data);

        // What a reference or span is made of must outlive the branch that computed it.
        var carried = new Dictionary<Expression, Expression>();
        options.Add(Values.Map(value, scalar =>
        {
            if (scalar is Constant or Argument or Builtin)
                return scalar;
            if (!carried.TryGetValue(scalar, out var copy))
                context.Code.Assign((Variable)(carried[scalar] = copy = NewVariable(name, scalar.Type)), scalar);
            return copy;
        }));
        selector ??= NewVariable("which", ScalarType.Int32);
        context.Code.Assign(selector, options.Count - 1);
    }

    /// <summary>Adds the statements that made the offers, and gives the value after them.</summary>
    public LinkValue Finish(IReadOnlyList<Statement> statements)
    {
        foreach (var variable in variables)
            context.Code.Add(new Declare(variable, Constant.Of(variable.Type, 0)));
        context.Code.Statements.AddRange(statements);
        return options.Count switch
        {
            0 => data ?? DataValue.Void,
            1 => options[0],
            _ => new ChosenValue(selector!, [.. options]),
        };
    }

    private Variable NewVariable(string variableName, ScalarType type)
    {
        variables.Add(new Variable(variableName, type) { IsTemporary = true });
        return variables[^1];
    }
}
