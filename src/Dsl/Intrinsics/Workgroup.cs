using KernelDsl.Codegen.Portable;
using KernelDsl.Embedding;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>In a shader, the invocations that share memory and barriers with this one.</summary>
public static class Workgroup
{
    /// <summary>Its place in the launch.</summary>
    [ShaderIntrinsic(Intrinsics.WorkgroupId)]
    public static Vec3<int> Id => DebugInvocation.Current.WorkgroupId;

    /// <summary>Its invocations along each axis.</summary>
    [ShaderIntrinsic(Intrinsics.WorkgroupSize)]
    public static Vec3<int> Size => DebugInvocation.Current.Launch.WorkgroupSize;

    /// <summary>The launch's workgroups along each axis.</summary>
    [ShaderIntrinsic(Intrinsics.WorkgroupCount)]
    public static Vec3<int> Count => DebugInvocation.Current.Launch.WorkgroupCount;

    /// <summary>Memory that the workgroup's invocations share. Its contents start undefined.</summary>
    /// <param name="length">A constant, or a host value through <see cref="Shader.Constant"/>.</param>
    [ShaderIntrinsic(Intrinsics.Shared)]
    public static Span<T> Shared<T>(int length)
        where T : unmanaged => DebugInvocation.Current.Shared<T>(length);

    /// <summary>Waits until the whole workgroup is here, and makes its writes visible within it. All its invocations must reach the same one.</summary>
    [ShaderIntrinsic(Intrinsics.Barrier)]
    public static void Barrier() => DebugInvocation.Current.Barrier();

    /// <summary>Makes the workgroup see this invocation's earlier writes before its later ones. It does not wait.</summary>
    [ShaderIntrinsic(Intrinsics.WorkgroupFence)]
    public static void Fence() => Interlocked.MemoryBarrier();

    /// <summary>Makes the whole device see this invocation's earlier writes before its later ones. It does not wait.</summary>
    [ShaderIntrinsic(Intrinsics.DeviceFence)]
    public static void DeviceFence() => Interlocked.MemoryBarrier();
}
