using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Simd;

namespace KernelDsl.Backends.Cpu;

/// <summary>A kernel's code, and what has been learned of how long it takes.</summary>
internal sealed class CpuKernel : CompiledKernel
{
    private readonly VectorUnit unit;
    private SimdProgram? tallying;

    public CpuKernel(ValidatedKernel source, VectorUnit unit)
        : base(source)
    {
        (this.unit, Program) = (unit, new SimdProgram(source, unit));
        (Size, Step) = (source.Kernel.WorkgroupSize, Program.Step);
        ArgumentsOffset = Frame.ArgumentsOffset(source.Kernel);
        Extent = source.Kernel.Extent is { } extent ? [.. extent] : [];
        Walk.Statements(source.Kernel.Body, statement => HasOpenLoop |= statement is Loop and not { Condition: Binary { Right: Constant } });
    }

    public SimdProgram Program { get; }

    /// <summary>The code for threads that have their own copies of the kernel's tallies.</summary>
    public SimdProgram Tallying => tallying ??= new SimdProgram(Source, unit, ownsTallies: true);

    public Int3 Size { get; }

    public int Step { get; }

    public int ArgumentsOffset { get; }

    /// <summary>Empty when whole workgroups run.</summary>
    public Expression[] Extent { get; }

    /// <summary>Whether a loop's length may depend on arguments or data, so that one launch's time says little of the next.</summary>
    public bool HasOpenLoop { get; private set; }

    /// <summary>One thread's time for a step in the last launch that was timed, or NaN.</summary>
    public double NanosecondsPerStep { get; set; } = double.NaN;

    public int Launches { get; set; }

    /// <summary>The longest row, in steps, on which the betting code has lost too often.</summary>
    public long LongestLosingRow { get; set; }

    // The garbage collector frees dynamic methods.
    public override void Dispose()
    {
    }
}
