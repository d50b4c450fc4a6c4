using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.SpirV;

/// <summary>Finds the records that can move as vectors of 2 or 4 elements.</summary>
internal sealed class RecordAlignment
{
    private const int WidestVector = 4;
    private const int VectorBytes = 16;

    private readonly Dictionary<Variable, int> factors = [];
    private readonly Dictionary<Memory, int> possible = [];
    private readonly Dictionary<Memory, int> wanted = [];

    public RecordAlignment(ValidatedKernel kernel) => Walk.Statements(kernel.Kernel.Body, statement =>
    {
        if (statement is Declare { Variable.Type: ScalarType.Int32 } declare && !kernel.Mutable.Contains(declare.Variable))
            factors[declare.Variable] = Factor(declare.Value);
        if (kernel.Arrays.Count == 0)
            return;

        if (Walk.AddressOf(statement) is { } address)
            Note(address, statement switch { LoadRecord s => s.Targets.Count, StoreRecord s => s.Values.Count, AtomicUpdate => 0, _ => 1 });
        Walk.OwnExpressions(statement, expression =>
        {
            if (expression is Load load)
                Note(load.Address, 1);
        });
    });

    /// <summary>The widest vector that starts at the address and holds at most <paramref name="count"/> elements.</summary>
    public int Width(Address address, int count)
    {
        int width = Math.Min(BaseFactor(address), Math.Min(Factor(address.Offset), VectorBytes / address.Type.Size()));
        while (width > count)
            width /= 2;
        return width;
    }

    /// <summary>
    /// The width of the vectors that a shared array is declared with. It has one type only, so each access
    /// must fall on a component that is known here.
    /// </summary>
    public int Width(SharedMemory array) => Math.Min(Factor(array.Length), Math.Min(possible[array], wanted[array]));

    // The greatest of 1, 2 and 4 that divides the value. Arithmetic that wraps keeps such factors.
    private static int Factor(long value) => value % WidestVector == 0 ? WidestVector : value % 2 == 0 ? 2 : 1;

    private int BaseFactor(Address address) => Factor((long)Factor(address.Index) * address.Stride);

    private int Factor(Expression value) => value switch
    {
        Constant known => Factor(known.Integer),
        Variable variable => factors.GetValueOrDefault(variable, 1),
        Binary { Operator: BinaryOperator.Multiply } e => Factor(Factor(e.Left) * Factor(e.Right)),
        Binary { Operator: BinaryOperator.ShiftLeft, Right: Constant count } e => Factor((long)Factor(e.Left) << (int)count.Bits),
        Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract } e => Math.Min(Factor(e.Left), Factor(e.Right)),
        Select e => Math.Min(Factor(e.WhenTrue), Factor(e.WhenFalse)),
        _ => 1,
    };

    // A count of 0 is an atomic, which needs a plain array.
    private void Note(Address address, int count)
    {
        if (address.Memory is not SharedMemory array)
            return;
        possible[array] = Math.Min(possible.GetValueOrDefault(array, WidestVector), count == 0 ? 1 : BaseFactor(address));
        wanted[array] = Math.Max(wanted.GetValueOrDefault(array, 1), Width(address, count));
    }
}
