using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Linking;
using KernelDsl.Codegen.Portable;
using KernelDsl.Runtime;

namespace KernelDsl.Reductions;

/// <summary>
/// What is computed, apart from how the work is shared out. Elements are lifted into accumulators, which are lists of numbers;
/// those are combined in pairs, and the last is finished into a result. One instance serves every device.
/// </summary>
internal abstract class Reducer(string name, HostLayout element, HostLayout result, ScalarType[] slots)
{
    public string Name { get; } = name;

    public HostLayout Element { get; } = element;

    public HostLayout Result { get; } = result;

    /// <summary>An accumulator as it is kept between passes.</summary>
    public HostLayout Partial { get; } = LayOut(slots);

    /// <summary>The type of each of an accumulator's numbers. None is bool.</summary>
    public IReadOnlyList<ScalarType> Slots { get; } = slots;

    /// <summary>Whether operands may change places, so that lanes may take elements in turn.</summary>
    public virtual bool Commutes => true;

    /// <summary>Whether the first hook is the user's combining function.</summary>
    public virtual bool HasFunction => false;

    /// <summary>Whether a result exists for no elements.</summary>
    public virtual bool AllowsEmpty => true;

    /// <summary>The size of what it reads from the argument block, at <see cref="PassArguments.Bytes"/>.</summary>
    public virtual int ParameterBytes => 0;

    public abstract Expression[] Identity();

    /// <summary>The accumulator for the element at a flat index.</summary>
    public abstract Expression[] Lift(KernelContext context, IReadOnlyList<Expression> element, Expression index);

    public abstract Expression[] Combine(KernelContext context, Expression[] left, Expression[] right);

    /// <summary>The scalars of <see cref="Result"/>.</summary>
    public abstract Expression[] Finish(KernelContext context, Expression[] total);

    private static HostLayout LayOut(ScalarType[] slots)
    {
        var fields = new StructField[slots.Length];
        int[] offsets = new int[slots.Length];
        int end = 0, alignment = 4;
        for (int i = 0; i < slots.Length; i++)
        {
            int size = slots[i].Size();
            fields[i] = new(FormattableString.Invariant($"Slot{i}"), Leaves.TypeOf(slots[i]));
            offsets[i] = (end + size - 1) / size * size;
            (end, alignment) = (offsets[i] + size, Math.Max(alignment, size));
        }

        var type = new StructType(new("Accumulator", ""), [], fields);
        return new HostLayout(type, Math.Max((end + alignment - 1) / alignment, 1) * alignment, offsets);
    }
}
