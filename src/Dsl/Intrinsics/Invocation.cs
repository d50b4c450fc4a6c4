using KernelDsl.Codegen.Portable;
using KernelDsl.Embedding;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>In a shader, which invocation is running.</summary>
public static class Invocation
{
    /// <summary>Its place in the whole launch.</summary>
    [ShaderIntrinsic(Intrinsics.GlobalId)]
    public static Vec3<int> GlobalId => DebugInvocation.Current.GlobalId;

    /// <summary>Its place in its workgroup.</summary>
    [ShaderIntrinsic(Intrinsics.LocalId)]
    public static Vec3<int> LocalId => DebugInvocation.Current.LocalId;

    /// <summary>Its place in its workgroup as one number, with x changing fastest.</summary>
    [ShaderIntrinsic(Intrinsics.LocalIndex)]
    public static int LocalIndex => DebugInvocation.Current.LocalIndex;
}
