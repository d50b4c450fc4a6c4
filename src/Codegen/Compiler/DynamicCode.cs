using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace KernelDsl.Codegen;

/// <summary>Guards the emitters that write IL. That IL calls methods by name, so trimming breaks it as surely as Native AOT does.</summary>
internal static class DynamicCode
{
    /// <summary>The trimmer and the AOT compiler replace this with false, and drop the code behind it.</summary>
    [FeatureGuard(typeof(RequiresUnreferencedCodeAttribute))]
    [FeatureGuard(typeof(RequiresDynamicCodeAttribute))]
    public static bool IsAvailable => RuntimeFeature.IsDynamicCodeCompiled;

    public static string Explain(string what) =>
        $"{what} generates code at run time, which Native AOT, trimming and DynamicCodeSupport=false rule out. Use Vulkan or OpenCL, "
        + "or publish without PublishAot and PublishTrimmed (in a file-based app: #:property PublishAot=false).";
}
