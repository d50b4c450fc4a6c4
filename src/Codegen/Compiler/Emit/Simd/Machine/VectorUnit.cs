using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace KernelDsl.Codegen.Simd;

/// <summary>The vectors to compile for: 64 bytes with AVX-512, 32 with AVX2, or 16 with portable operations only.</summary>
internal sealed class VectorUnit(int bytes, bool hasFusedMultiplyAdd)
{
    public static VectorUnit Host { get; } = new(
        Vector512.IsHardwareAccelerated && Avx512F.IsSupported ? 64 : Avx2.IsSupported ? 32 : 16, Fma.IsSupported || AdvSimd.Arm64.IsSupported);

    public int Bytes { get; } = bytes;

    public bool HasFusedMultiplyAdd { get; } = hasFusedMultiplyAdd;

    /// <summary>The 32-bit lanes of one vector: a subgroup.</summary>
    public int Width => Bytes / 4;

    public int Registers => Bytes == 64 || AdvSimd.Arm64.IsSupported ? 32 : 16;

    /// <summary>The class with this width's x86 instructions, or null.</summary>
    public Type? X86 => Bytes == 64 ? typeof(Avx512F) : Bytes == 32 ? typeof(Avx2) : null;

    public string Name => Bytes == 64 ? "AVX-512" : Bytes == 32 ? "AVX2" : AdvSimd.IsSupported ? "Neon" : "128-bit vectors";
}
