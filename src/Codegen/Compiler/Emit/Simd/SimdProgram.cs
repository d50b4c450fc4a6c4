using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Simd;

/// <summary>Runs positions <paramref name="first"/> up to <paramref name="end"/> of one row of a launch. The range is not empty.</summary>
internal delegate void RowMethod(nint launch, nint scratch, int first, int end, int y, int z);

/// <summary>Machine code, and the bytes of 64-byte aligned scratch memory that a thread must give it.</summary>
internal sealed record RowCode(RowMethod Run, long ScratchBytes);

/// <summary>
/// A kernel as code for rows of a launch. A position in a row is a workgroup, or an invocation if the kernel cannot tell workgroups apart.
/// There are two versions, each compiled when first asked for: one without masks, and one for the edge of the launch.
/// </summary>
internal sealed class SimdProgram
{
    private readonly ValidatedKernel kernel;
    private readonly VectorUnit unit;
    private readonly Tables tables = new();
    private readonly Usage usage;
    private readonly int vectors;
    private RowCode? interior, edge;

    public SimdProgram(ValidatedKernel kernel, VectorUnit unit)
    {
        (this.kernel, this.unit, usage) = (kernel, unit, new Usage(kernel.Kernel.Body));
        IgnoresWorkgroups = Batching.CanIgnoreWorkgroups(kernel, unit);
        vectors = Batching.VectorsInFlight(kernel, unit, IgnoresWorkgroups);
    }

    public bool IgnoresWorkgroups { get; }

    /// <summary>Ranges start at a multiple of this. Those given to <see cref="Interior"/> also end at one.</summary>
    public int Step => IgnoresWorkgroups ? vectors * unit.Width : 1;

    /// <summary>For positions that lie wholly inside the launch's extent.</summary>
    public RowCode Interior => interior ??= Compile(atEdge: false);

    public RowCode Edge => edge ??= Compile(atEdge: true);

    private RowCode Compile(bool atEdge)
    {
        var lessons = new Lessons();
        int count = atEdge ? 1 : vectors;
        var phases = kernel.HasBarrier && kernel.Kernel.WorkgroupSize.Product > count * unit.Width ? new Phases(kernel) : null;
        while (true)
        {
            int known = lessons.Count;
            var lanes = Lower(count, atEdge, phases, lessons);
            if (lessons.Count != known)
                continue;
            var body = new Spiller(lanes.Frame, unit).Run(Scheduler.Run(lanes.Code.Statements));
            var method = IlWriter.Write(kernel.Kernel.Name + (atEdge ? "Edge" : ""), Frame.Parameters, body);
            return new RowCode(method.CreateDelegate<RowMethod>(), lanes.Frame.ScratchBytes);
        }
    }

    private Lanes Lower(int vectorCount, bool atEdge, Phases? phases, Lessons lessons)
    {
        var size = kernel.Kernel.WorkgroupSize;
        int count = vectorCount * unit.Width, step = IgnoresWorkgroups ? count : 1;
        var lanes = new Lanes(unit, vectorCount, IgnoresWorkgroups ? count : (int)Math.Min(count, size.Product));
        var (code, ints) = (lanes.Code, lanes.Ints);
        var arithmetic = new Arithmetic(lanes, kernel.Kernel.FastMath);
        var ids = new Ids(lanes, arithmetic, size, IgnoresWorkgroups);
        var storage = new Storage(lanes, kernel, tables, phases is null ? 1 : (int)(size.Product + count - 1) / count);
        var statements = new Statements(lanes, kernel, lessons, usage, storage, arithmetic, ids);
        var position = code.NewCell(lanes.Frame.First);
        code.Loop(row =>
        {
            ids.X = ints.Bound(code.Get(position), 0, int.MaxValue - (atEdge ? 1 : step), int.Log2(step));
            if (IgnoresWorkgroups)
            {
                if (atEdge)
                    lanes.Mask = arithmetic.Binary(BinaryOperator.Less, lanes.Consecutive(ids.X), Value.Uniform(ScalarType.Int32, lanes.Frame.End));
                statements.LowerRegion(kernel.Kernel.Body);
            }
            else
            {
                new Workgroups(lanes, kernel, statements, storage, arithmetic, ids, atEdge).Lower(phases);
            }

            code.Set(position, ints.Add(code.Get(position), step));
            code.ExitIf(ints.Not(ints.Less(code.Get(position), lanes.Frame.End, signed: false)), row);
        });
        return lanes;
    }
}
