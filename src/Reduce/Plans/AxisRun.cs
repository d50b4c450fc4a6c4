namespace KernelDsl.Reductions;

/// <summary>Neighbouring axes that are reduced as one: their combined size, and the distance between their elements in the source.</summary>
internal readonly record struct AxisRun(int Length, int Stride)
{
    public const int Bytes = 2 * sizeof(int);

    /// <summary>Runs and the gaps between them have at least two elements, and a buffer has under 2^31.</summary>
    public const int Most = 16;
}
