using System.Runtime.CompilerServices;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Simd;

namespace KernelDsl.Backends.Cpu;

/// <summary>A kernel's code, and what has been learned of how long it takes.</summary>
internal sealed class CpuKernel : CompiledKernel
{
    // A launch with fewer rows is too small to be worth another program.
    private const int LeastNarrowRows = 64;

    private readonly VectorUnit unit;
    private readonly SimdProgram?[] programs;

    public CpuKernel(ValidatedKernel source, VectorUnit unit)
        : base(source)
    {
        (this.unit, Usual) = (unit, new SimdProgram(source, unit));
        programs = new SimdProgram?[2 * (Usual.MostColumns + 1)];
        programs[0] = Usual;
        Size = source.Kernel.WorkgroupSize;
        ArgumentsOffset = Frame.ArgumentsOffset(source.Kernel);
        Extent = source.Kernel.Extent is { } extent ? [.. extent] : [];
        Walk.Statements(source.Kernel.Body, statement => HasOpenLoop |= statement is Loop and not { Condition: Binary { Right: Constant } });
    }

    public SimdProgram Usual { get; }

    public Int3 Size { get; }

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SimdProgram ProgramFor(int width, int height, bool ownsTallies)
    {
        int columns = width <= Usual.MostColumns && height >= LeastNarrowRows ? width : 0;
        return programs[2 * columns + (ownsTallies ? 1 : 0)] ??= new SimdProgram(Source, unit, ownsTallies, columns);
    }

    // The garbage collector frees dynamic methods.
    public override void Dispose()
    {
    }
}
