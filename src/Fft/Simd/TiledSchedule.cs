using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Simd;

/// <summary>A schedule for the SIMD compiler, where a workgroup is one vector.</summary>
internal abstract record TiledSchedule(int WorkgroupSize, Tiling Tiling, int SharedBytes, IReadOnlyList<int[]> Radices)
    : Schedule(WorkgroupSize, Tiling.Workgroups, SharedBytes, Radices)
{
    public sealed override void Emit(PassCode pass) => Emit(pass, Position.Below(Workgroups, KernelBuilder.WorkgroupId()));

    /// <summary>Builds the work of one workgroup, by its number.</summary>
    public abstract void Emit(PassCode pass, Position group);
}
