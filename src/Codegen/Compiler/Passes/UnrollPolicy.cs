using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>Picks the constant loops to unroll. Others stay loops, as their author wrote them, and drivers may still unroll those.</summary>
internal sealed class UnrollPolicy(TargetProfile target)
{
    public const int MostTrips = 256;

    // Each copy of a loop that can end early nests inside the one before.
    private const int MostTripsWithExit = 16;

    private const int MostOperationsOnRequest = 8000, MostOperationsForRegisters = 3000, MostOperationsForSimd = 200;

    private long operationsLeft = 24_000;

    public static UnrollPolicy None { get; } = new(new TargetProfile { Name = "" }) { operationsLeft = 0 };

    public bool Accepts(Loop loop, int trips)
    {
        if (operationsLeft == 0)
            return false;
        var census = new Census(loop.Body);
        long operations = trips * Math.Max(census.Operations, 1);
        int allowed = loop.PrefersUnrolling ? MostOperationsOnRequest
            : census.HasSmallPrivateArrays && IndexesSmallArray(loop) ? MostOperationsForRegisters
            : target.IsSimd && !census.HasBarriers ? MostOperationsForSimd
            : 0;
        if (operations > Math.Min(allowed, operationsLeft) || (trips > MostTripsWithExit && MayEndEarly(loop)))
            return false;
        operationsLeft -= operations;
        return true;
    }

    private static bool MayEndEarly(Loop loop)
    {
        var inner = new HashSet<object>();
        return Walk.Any([LoopJumps.AsScope(loop.Body, breakLabel: new object())], statement =>
        {
            if (statement is Scope scope)
                inner.Add(scope.Label);
            return statement is Return || (statement is Leave leave && !inner.Contains(leave.Label));
        });
    }

    // Unrolling such a loop lets the array live in registers.
    private static bool IndexesSmallArray(Loop loop)
    {
        var counters = Walk.Assigned(loop.Step);
        return Walk.Any(loop.Body, statement =>
        {
            if (statement is Declare declare && FollowsCounter(declare.Value))
                counters.Add(declare.Variable);
            return IsSmallAndCounted(Walk.AddressOf(statement))
                || Walk.Operands(statement).Any(operand => Walk.Any(operand, node => IsSmallAndCounted((node as Load)?.Address)));
        });

        bool FollowsCounter(Expression value) =>
            Walk.Any(value, node => node is Variable variable && counters.Contains(variable)) && !Walk.Any(value, node => node is Load);

        bool IsSmallAndCounted(Address? address) =>
            address?.Memory is PrivateMemory array && array.Length <= Census.SmallArrayLength && FollowsCounter(address.Index);
    }
}
