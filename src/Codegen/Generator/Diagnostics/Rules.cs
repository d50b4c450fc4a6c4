namespace KernelDsl.Codegen.Generator;

/// <summary>Every diagnostic. Each has an entry in docs/diagnostics.md, and keeps its number for good.</summary>
internal static class Rules
{
    public static readonly DiagnosticDescriptor Syntax = Error(1, "Unsupported construct", "A shader cannot use {0}. {1}");

    public static readonly DiagnosticDescriptor Type = Error(2, "Unsupported type", "A shader cannot use the type '{0}'. {1}");

    public static readonly DiagnosticDescriptor Allocation = Error(3, "Allocation",
        "A shader cannot allocate '{0}'. Use a struct, stackalloc or Workgroup.Shared, or allocate a Buffer<T> before the launch.");

    public static readonly DiagnosticDescriptor Recursion = Error(4, "Recursion",
        "'{0}' calls itself, and devices have no call stack. Write it as a loop, with a stackalloc stack if it needs one.");

    public static readonly DiagnosticDescriptor Exceptions = Error(5, "Exceptions",
        "A shader cannot throw or catch. Write a status to a buffer and check it on the host.");

    public static readonly DiagnosticDescriptor Call = Error(6, "Call with no shader code", "A shader cannot call '{0}'. {1}");

    public static readonly DiagnosticDescriptor HostArray = Error(7, "Captured host array",
        "'{0}' is in the host's memory. {1}");

    public static readonly DiagnosticDescriptor CaptureWrite = Error(8, "Write to a host value",
        "A shader cannot change '{0}', which belongs to the host. Write results to a Buffer<T>, or copy the value to a local first.");

    public static readonly DiagnosticDescriptor DivergentBarrier = Error(9, "Barrier under divergent flow",
        "Every invocation of a workgroup must reach this barrier, but the condition on line {0} differs between them. "
        + "Put the work under the condition and leave the barrier outside it.");

    public static readonly DiagnosticDescriptor Shadowed = Error(10, "Captured variable is hidden",
        "This '{0}' is captured, but another variable with that name hides it, where the shader is written or in its switch. Rename one of them.");

    public static readonly DiagnosticDescriptor Rebinding = Error(11, "Buffer, function or reference is rebound",
        "'{0}' must be set once, where it is declared, since a device must know what it refers to. Declare another variable.");

    public static readonly DiagnosticDescriptor TooLarge = Error(12, "Shader is too deep or too large",
        "This code is beyond a limit: {0}. Split it into smaller statements, functions or types.");

    public static readonly DiagnosticDescriptor SameSite = Error(13, "Shaders cannot be told apart",
        "Two different shaders have the same text on the same line. Put them on separate lines.");

    public static readonly DiagnosticDescriptor VirtualCall = Error(14, "Virtual call",
        "What '{0}' runs depends on the object's class. Seal the class or method, or pass a Shader.Function delegate instead.");

    public static readonly DiagnosticDescriptor Print = Error(15, "Text that cannot be printed",
        "Shader.Print takes a constant or an interpolated string of numbers, bools and tuples of them. {0}");

    public static readonly DiagnosticDescriptor GenericCapture = Error(16, "Host value depends on a helper's type parameter",
        "'{0}' is read from the host before this helper's type arguments are known. Pass it in, or make it a property with a body.");

    public static readonly DiagnosticDescriptor Body = Error(17, "Not a shader body", "This cannot be a shader's body. {0}");

    public static readonly DiagnosticDescriptor Export = Error(18, "Member cannot be a shader function",
        "Shaders in other assemblies cannot call '{0}'. Make it static or a member of a struct, or remove [ShaderFunction].");

    public static readonly DiagnosticDescriptor Internal = Error(9999, "Bug in KernelDsl",
        "KernelDsl failed to translate this code. Please report it with the code that caused it. {0}");

    private static DiagnosticDescriptor Error(int number, string title, string message) => new(
        FormattableString.Invariant($"KDSL{number:D4}"), title, message, "KernelDsl", DiagnosticSeverity.Error, isEnabledByDefault: true,
        customTags: WellKnownDiagnosticTags.NotConfigurable);
}
