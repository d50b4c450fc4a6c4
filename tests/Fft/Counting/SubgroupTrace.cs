using KernelDsl.Codegen.Ir;

namespace KernelDsl.Tests;

/// <summary>
/// Runs a kernel's integer arithmetic for one subgroup, lanes in step, and prices the addresses that come out.
/// Floats and loaded values are unknown, and an address or a branch that depends on one is an error.
/// </summary>
internal sealed class SubgroupTrace
{
    private readonly Dictionary<Variable, Constant?[]> values = [];
    private readonly int workgroup, workgroupSize, firstThread, lanes;
    private readonly byte[] arguments;

    public SubgroupTrace(Kernel kernel, byte[] arguments, int workgroup, int firstThread, int subgroupSize)
    {
        Assert.Equal(kernel.WorkgroupSize.X, kernel.WorkgroupSize.Product);
        (this.arguments, this.workgroup, this.firstThread, workgroupSize) = (arguments, workgroup, firstThread, kernel.WorkgroupSize.X);
        lanes = Math.Min(subgroupSize, workgroupSize - firstThread);
        Run(kernel.Body, [.. Enumerable.Repeat(true, lanes)]);
    }

    public Traffic Traffic { get; private set; } = new();

    private void Run(IReadOnlyList<Statement> block, bool[] active)
    {
        foreach (var statement in block.TakeWhile(_ => active.Contains(true)))
        {
            Walk.OwnExpressions(statement, expression =>
            {
                if (expression is Load load)
                    Access(load.Address, 1, active);
            });
            Run(statement, active);
        }
    }

    private void Run(Statement statement, bool[] active)
    {
        switch (statement)
        {
            case Declare { Variable: var variable } declare when !variable.Type.IsFloat():
                values[variable] = Evaluate(declare.Value, active);
                break;
            case Assign { Variable: var variable } assign when values.TryGetValue(variable, out var before):
                values[variable] = [.. Evaluate(assign.Value, active).Select((value, lane) => active[lane] ? value : before[lane])];
                break;
            case Store or LoadRecord or StoreRecord:
                Access(Walk.AddressOf(statement)!, (statement as LoadRecord)?.Targets.Count ?? (statement as StoreRecord)?.Values.Count ?? 1, active);
                break;
            case If branch:
                var (taken, others) = (Where(branch.Condition, active), Where(!branch.Condition, active));
                Run(branch.Then, taken);
                Run(branch.Else, others);
                break;
            case WorkgroupBarrier:
                Assert.DoesNotContain(false, active);
                Traffic = Traffic with { Barriers = Traffic.Barriers + 1 };
                break;
            default:
                Assert.True(statement is Declare or Assign or Comment, $"The trace cannot follow a {statement.GetType().Name}.");
                break;
        }
    }

    private void Access(Address address, int count, bool[] active)
    {
        int size = address.Type.Size();
        long?[] bytes = [.. Known(address.Index, active).Select(index => (index * address.Stride + address.Offset) * size)];
        if (address.Memory is SharedMemory)
            Traffic = Traffic.Plus(MemoryModel.Shared(bytes, count * size), 1);
        else if (address.Memory is BufferMemory buffer)
            Traffic = Traffic.Plus(MemoryModel.Global(bytes, count * size, isTable: buffer.Name == "twiddles"), 1);
    }

    private bool[] Where(Expression condition, bool[] active) => [.. Known(condition, active).Select(value => value == 1)];

    private IEnumerable<long?> Known(Expression expression, bool[] active) => Evaluate(expression, active).Select((value, lane) =>
        active[lane] ? (value ?? throw new InvalidOperationException($"{expression} depends on the data.")).Integer : (long?)null);

    private Constant?[] Evaluate(Expression expression, bool[] active)
    {
        if (expression is Variable variable)
            return values.GetValueOrDefault(variable) ?? new Constant?[lanes];
        var operands = Array.ConvertAll(Walk.Operands(expression), operand => Evaluate(operand, active));
        var result = new Constant?[lanes];
        for (int lane = 0; lane < lanes; lane++)
        {
            var own = Array.ConvertAll(operands, operand => (Expression?)operand[lane]);
            result[lane] = !active[lane] || own.Contains(null) ? null : expression switch
            {
                Builtin builtin => Constant.Of(ScalarType.Int32, Evaluate(builtin, firstThread + lane)),
                Argument { Type: ScalarType.Int32 } argument => Constant.Of(ScalarType.Int32, BitConverter.ToInt32(arguments, argument.Offset)),
                _ => Interpreter.Apply(expression, own!) as Constant,
            };
        }

        return result;
    }

    private int Evaluate(Builtin builtin, int thread) => builtin switch
    {
        { Kind: BuiltinKind.LocalId or BuiltinKind.LocalIndex, Axis: 0 } => thread,
        { Kind: BuiltinKind.WorkgroupId, Axis: 0 } => workgroup,
        { Kind: BuiltinKind.GlobalId, Axis: 0 } => workgroup * workgroupSize + thread,
        _ => throw new InvalidOperationException($"The trace does not know {builtin}."),
    };
}
