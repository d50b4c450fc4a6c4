using KernelDsl.Codegen.Ir;

namespace KernelDsl.Reductions;

/// <summary>
/// Passes accumulators between a workgroup's invocations, all of which must take part.
/// Subgroups are taken to be consecutive invocations, as they are in a workgroup with one axis.
/// </summary>
internal sealed class TeamExchange(KernelBuilder code, int subgroupSize)
{
    private SharedMemory[]? shared;

    /// <summary>How many neighbours can exchange without shared memory.</summary>
    public int Subgroup { get; } = Math.Clamp(subgroupSize, 1, code.WorkgroupSize.X);

    /// <summary>The value of the invocation that <paramref name="source"/> picks, given this one's number. Numbers wrap around.</summary>
    public Expression[] Shuffle(Expression[] value, Func<Expression, Expression> source)
    {
        var lane = code.Let("from", source(KernelBuilder.LocalId()) & (Subgroup - 1));
        return Array.ConvertAll(value, Expression (slot) => code.Subgroup(SubgroupOperator.Shuffle, slot, operand: lane));
    }

    /// <inheritdoc cref="Shuffle"/>
    public Expression[] Share(Expression[] value, Func<Expression, Expression> source)
    {
        int size = code.WorkgroupSize.X;
        shared ??= Array.ConvertAll(value, slot => new SharedMemory("exchange", slot.Type, size));
        for (int i = 0; i < value.Length; i++)
            code.Store(shared[i].At(KernelBuilder.LocalId()), value[i]);
        code.Barrier();
        var from = code.Let("from", source(KernelBuilder.LocalId()) & (size - 1));
        var received = Array.ConvertAll(shared, Expression (memory) => code.Load("received", memory.At(from)));
        code.Barrier();
        return received;
    }

    /// <summary>Runs a body for each power of two from <paramref name="first"/> up to, and not including, <paramref name="end"/>.</summary>
    public void ForEachDistance(int first, Expression end, Action<Expression> body)
    {
        if (end is Constant known)
        {
            for (int fixedDistance = first; fixedDistance < known.Integer; fixedDistance *= 2)
                body(fixedDistance);
            return;
        }

        var distance = code.Declare("distance", first);
        code.Add(new Loop(distance < end, code.Collect(() => body(distance)), [new Assign(distance, distance * 2)]));
    }
}
