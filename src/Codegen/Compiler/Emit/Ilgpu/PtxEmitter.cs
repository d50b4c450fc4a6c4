using System.Runtime.CompilerServices;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Emit.Warps;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.Ilgpu;

/// <summary>Makes PTX with no GPU or driver. Only <see cref="Emit"/> loads ILGPU.</summary>
internal static class PtxEmitter
{
    public const int DefaultArchitecture = 75;

    /// <summary>What every NVIDIA GPU that the back end supports can do.</summary>
    public static TargetProfile Profile { get; } = new()
    {
        Name = "CUDA",
        Features = DeviceFeatures.DoublePrecision | DeviceFeatures.LongIntegers | DeviceFeatures.ByteStorage | DeviceFeatures.ShortStorage
            | DeviceFeatures.LongAtomics | DeviceFeatures.FloatAtomicAdd | DeviceFeatures.Subgroups,
        FusesMultiplyAdd = true,
        SubgroupSize = WarpLowering.NvidiaWarpSize,
        MaxWorkgroupInvocations = 1024,
        MaxWorkgroupSize = new Int3(1024, 1024, 64),
        MaxSharedBytes = 48 * 1024,
        MaxBuffers = 250,
    };

    /// <summary>Why ILGPU cannot work in this process, if so.</summary>
    public static string? Obstacle =>
        !DynamicCode.IsAvailable ? DynamicCode.Explain("ILGPU, which makes the PTX,")
        : Environment.Is64BitProcess ? null
        : "CUDA and PTX need a 64-bit process.";

    /// <param name="kernel">From the pipeline, for any target but the SIMD compiler.</param>
    /// <param name="architecture">The compute capability times ten: 75 for sm_75. ILGPU targets at most sm_80, whose PTX later GPUs run too.</param>
    public static string Emit(ValidatedKernel kernel, int architecture = DefaultArchitecture)
    {
        if (architecture is < 50 or > 999 or (> 53 and < 60) or (> 62 and < 80 and not (70 or 72 or 75)) or 51)
            throw new ArgumentOutOfRangeException(nameof(architecture), architecture, "Give a compute capability from 5.0 on, times ten: 75 means sm_75.");
        return DynamicCode.IsAvailable && Obstacle is null ? Compile(kernel, architecture) : throw new PlatformNotSupportedException(Obstacle);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string Compile(ValidatedKernel kernel, int architecture) =>
        IlgpuCompiler.ToPtx(new KernelMethod(kernel, WarpLowering.NvidiaWarpSize), architecture).PTXAssembly;
}
