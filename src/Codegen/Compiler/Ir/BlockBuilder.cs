using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Ir;

/// <summary>Appends statements to the innermost open block.</summary>
internal class BlockBuilder
{
    private List<Statement> current = [];

    /// <summary>The statements of the innermost open block.</summary>
    public List<Statement> Statements => current;

    /// <summary>Stamped on each statement that is added without one.</summary>
    public SourcePosition? Position { get; set; }

    public void Add(Statement statement) =>
        current.Add(Position is null || statement.Position is not null ? statement : statement with { Position = Position });

    /// <summary>Names a value, so that it is computed here and once. A constant or an argument is given back as it is.</summary>
    public Expression Let(string name, Expression value) => value is Constant or Argument or Builtin ? value : Declare(name, value);

    public Variable Declare(string name, Expression value)
    {
        var variable = new Variable(name, value.Type);
        Add(new Declare(variable, value));
        return variable;
    }

    /// <summary>Fixes a value as it is now, in a variable that may later be folded into its use.</summary>
    public Expression Temporary(Expression value, string name = "t")
    {
        if (value is Constant or Argument or Builtin)
            return value;
        var variable = new Variable(name, value.Type) { IsTemporary = true };
        Add(new Declare(variable, value));
        return variable;
    }

    public void Assign(Variable variable, Expression value) => Add(new Assign(variable, Ops.Adapt(value, variable.Type)));

    public Variable Load(string name, Address address) => Declare(name, new Load(address));

    public void Store(Address address, Expression value) => Add(new Store(address, Ops.Adapt(value, address.Type.Value())));

    public Variable[] LoadRecord(string name, Address address, int count)
    {
        var targets = new Variable[count];
        for (int i = 0; i < count; i++)
            targets[i] = new Variable(name, address.Type.Value());
        Add(new LoadRecord(targets, address));
        return targets;
    }

    public void StoreRecord(Address address, params Expression[] values) => Add(new StoreRecord(address, values));

    public Variable Atomic(AtomicOperator op, Address address, Expression value, Expression? comparand = null)
    {
        var type = address.Type.Value();
        var result = new Variable("previous", type);
        Add(new AtomicUpdate(result, op, address, Ops.Adapt(value, type), comparand is null ? null : Ops.Adapt(comparand, type)));
        return result;
    }

    public Variable Subgroup(SubgroupOperator op, Expression value, BinaryOperator combine = default, Expression? operand = null)
    {
        var result = new Variable("combined", op == SubgroupOperator.Ballot ? ScalarType.UInt32 : value.Type);
        Add(new SubgroupCall(result, op, value, combine, operand));
        return result;
    }

    public void Barrier() => Add(new WorkgroupBarrier());

    public void Comment(string text) => Add(new Comment(text));

    /// <summary>With a constant condition, only the branch that is taken gets built, in the current block.</summary>
    public void If(Expression condition, Action then, Action? otherwise = null)
    {
        if (condition is Constant known)
            (known.IsTrue ? then : otherwise)?.Invoke();
        else
            Add(new If(condition, Collect(then), otherwise is null ? [] : Collect(otherwise)));
    }

    public void While(Expression condition, Action body) => Add(new Loop(condition, Collect(body), []));

    /// <summary><c>for (i = start; i &lt; end; i += step)</c></summary>
    public void For(string name, Expression start, Expression end, Expression step, Action<Variable> body)
    {
        var counter = Declare(name, start);
        Add(new Loop(counter < end, Collect(() => body(counter)), [new Assign(counter, counter + step)]));
    }

    /// <summary>Gives what <paramref name="build"/> adds, in place of appending it.</summary>
    public List<Statement> Collect(Action build)
    {
        var (outer, position) = (current, Position);
        current = [];
        try
        {
            build();
            return current;
        }
        finally
        {
            (current, Position) = (outer, position);
        }
    }
}
