namespace KernelDsl.Codegen.Simd;

/// <summary>
/// Until a batch of lanes has written to a buffer it can be run again, so code may count on a pattern's condition, and hand the batch
/// to more careful code where that fails. The inside of a stencil then has no masks and no fallbacks.
/// </summary>
internal sealed class Bets(CodeBuilder code, Integers ints)
{
    // So few cost too little to be worth a second version of the code.
    private const int RowChecksKept = 3;

    private int rowChecks;

    /// <summary>What must hold for the whole row, or else it retreats at once. Null for nothing.</summary>
    public Node? OnRow { get; private set; }

    /// <summary>What to exit when a bet is lost. Null if this version of the code places none.</summary>
    public Node? Retreat { get; set; }

    /// <summary>Whether the batch has changed nothing so far.</summary>
    public bool IsRepeatable { get; set; }

    /// <summary>Whether there was anything to bet on.</summary>
    public bool HadChance { get; private set; }

    /// <summary>The value without its condition, if that is known or can be bet on.</summary>
    public Value Settle(Value value)
    {
        if (value.Condition is not { } condition)
            return value;
        if (!code.IsKnown(condition))
        {
            HadChance |= IsRepeatable;
            if (!IsRepeatable || Retreat is null)
                return value;
            Place(condition);
        }

        return value.WithBase(value.Base!);
    }

    /// <summary>Whether a check's condition is the same all along the row, and will now be tested together with the others that are.</summary>
    public bool TakeOver(Node holds)
    {
        if (holds.Depth > 0 || holds.IsConstant || (!HadChance && ++rowChecks <= RowChecksKept))
            return false;
        HadChance = true;
        if (Retreat is not null)
            OnRow = ints.Both(OnRow, holds);
        return Retreat is not null;
    }

    private void Place(Node condition)
    {
        foreach (var part in CodeBuilder.Conjuncts(condition))
        {
            if (!code.IsKnown(part))
                code.ExitIf(ints.Not(part), Retreat!);
            code.Learn(part);
        }
    }
}
