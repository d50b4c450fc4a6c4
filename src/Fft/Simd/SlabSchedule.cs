using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Simd;

/// <summary>Two passes as one, a slab at a time: a plane of a volume, say, gets its second axis while it is still in a core's cache.</summary>
internal sealed record SlabSchedule(TiledSchedule First, Pass SecondPass, TiledSchedule Second, int Slabs)
    : Schedule(First.WorkgroupSize, Slabs, First.SharedBytes + Second.SharedBytes, [.. First.Radices, .. Second.Radices])
{
    public override string Arrangement => $"{First.Arrangement}; then, in cache, {SecondPass.Describe(Second)}";

    /// <summary>Whether the second works on what the first wrote, needs no other binding, and no workgroup of either straddles two slabs.</summary>
    public static bool CanJoin(Pass first, Tiling firstTiling, Pass second, Tiling secondTiling, int slabs) =>
        second is { WorksInPlace: true, HasHooks: false, ReadsSpectrum: false, Source.Kind: ElementKind.Complex }
        && first.Sink.Kind == ElementKind.Complex && firstTiling.SplitsInto(slabs) && secondTiling.SplitsInto(slabs);

    public override void Emit(PassCode pass)
    {
        var slab = Position.Below(Slabs, KernelBuilder.WorkgroupId());
        foreach (var (code, schedule) in ((PassCode, TiledSchedule)[])[(pass, First), (pass.Then(SecondPass), Second)])
        {
            int groups = schedule.Workgroups / Slabs;
            code.Repeat("group", groups, group => schedule.Emit(code, slab * groups + group));
            code.Code.Barrier();
        }
    }
}
