namespace KernelDsl.Codegen.Ir;

/// <summary>
/// The base of passes. By itself it copies the IR through <see cref="Ops"/>; a pass overrides the nodes that it changes,
/// and adds to <see cref="Code"/> whatever stands for a statement.
/// </summary>
internal abstract class Rewriter
{
    private readonly Dictionary<Function, Function> functions = [];

    protected BlockBuilder Code { get; } = new();

    public Kernel Apply(Kernel kernel) => kernel with { Body = Rewrite(kernel.Body) };

    public virtual IReadOnlyList<Statement> Rewrite(IReadOnlyList<Statement> block)
    {
        CompilerLimits.EnsureStack();
        return block.Count == 0 ? block : Code.Collect(() => Emit(block));
    }

    /// <summary>Adds the rewritten statements to the open block.</summary>
    protected void Emit(IReadOnlyList<Statement> block)
    {
        for (int i = 0; i < block.Count; i++)
        {
            Code.Position = block[i].Position;
            Emit(block[i]);
        }
    }

    protected virtual void Emit(Statement statement) => Code.Add(RewriteParts(statement));

    /// <summary>The same kind of statement, with its operands and blocks rewritten.</summary>
    protected Statement RewriteParts(Statement statement) => statement switch
    {
        Declare s => s with { Value = Rewrite(s.Value), Variable = Redeclare(s.Variable) },
        Assign s => s with { Value = Rewrite(s.Value), Variable = Retarget(s.Variable) },
        Store s => s with { Address = Rewrite(s.Address), Value = Rewrite(s.Value) },
        LoadRecord s => s with { Address = Rewrite(s.Address), Targets = [.. s.Targets.Select(Redeclare)] },
        Prefetch s => s with { Address = Rewrite(s.Address) },
        StoreRecord s => s with { Address = Rewrite(s.Address), Values = [.. s.Values.Select(Rewrite)] },
        AtomicUpdate s => s with
        {
            Address = Rewrite(s.Address),
            Value = Rewrite(s.Value),
            Comparand = s.Comparand is null ? null : Rewrite(s.Comparand),
            Result = Redeclare(s.Result),
        },
        SubgroupCall s => s with { Value = Rewrite(s.Value), Operand = s.Operand is null ? null : Rewrite(s.Operand), Result = Redeclare(s.Result) },
        ImageRead s => s with { Coordinates = [.. s.Coordinates.Select(Rewrite)], Targets = [.. s.Targets.Select(Redeclare)] },
        ImageWrite s => s with { Coordinates = [.. s.Coordinates.Select(Rewrite)], Values = [.. s.Values.Select(Rewrite)] },
        If s => s with { Condition = Rewrite(s.Condition), Then = Rewrite(s.Then), Else = Rewrite(s.Else) },
        Loop s => s with { Condition = Rewrite(s.Condition), Body = Rewrite(s.Body), Step = [.. s.Step.Select(step => (Assign)RewriteParts(step))] },
        Return { Value: { } value } s => s with { Value = Rewrite(value) },
        Check s => s with { Condition = Rewrite(s.Condition) },
        CheckIndex s => s with { Index = Rewrite(s.Index), Length = Rewrite(s.Length) },
        Scope s => s with { Body = Rewrite(s.Body) },
        _ => statement,
    };

    /// <summary>An override must not add statements, since a loop's condition and step have no place for them.</summary>
    protected virtual Expression Rewrite(Expression expression) => expression switch
    {
        Binary e => Ops.Binary(e.Operator, Rewrite(e.Left), Rewrite(e.Right)),
        Unary e => Ops.Unary(e.Operator, Rewrite(e.Operand)),
        MultiplyAdd e => new MultiplyAdd(Rewrite(e.Left), Rewrite(e.Right), Rewrite(e.Addend)),
        Select e => Ops.Select(Rewrite(e.Condition), Rewrite(e.WhenTrue), Rewrite(e.WhenFalse)),
        Conversion e => Ops.Convert(e.Type, Rewrite(e.Operand)),
        Bitcast e => Ops.Bitcast(e.Type, Rewrite(e.Operand)),
        Load e => new Load(Rewrite(e.Address)),
        Call e => new Call(RewriteOnce(e.Function), [.. e.Arguments.Select(Rewrite)]),
        _ => expression,
    };

    protected virtual Address Rewrite(Address address) => address with { Index = Rewrite(address.Index) };

    protected virtual Function Rewrite(Function function) =>
        new(function.Name, function.Parameters, function.ResultType, Rewrite(function.Body));

    /// <summary>The variable that a rewritten declaration declares.</summary>
    protected virtual Variable Redeclare(Variable variable) => variable;

    /// <summary>The variable that a rewritten assignment changes.</summary>
    protected virtual Variable Retarget(Variable variable) => variable;

    private Function RewriteOnce(Function function)
    {
        if (!functions.TryGetValue(function, out var rewritten))
            functions[function] = rewritten = Rewrite(function);
        return rewritten;
    }
}
