namespace KernelDsl.Codegen.Emit.Ilgpu;

/// <summary>
/// The PTX that stands for a call of a method of <see cref="Arithmetic"/> or <see cref="Machine"/>. The method's body runs on ILGPU's CPU accelerator.
/// A lone opcode takes the result and then each argument. Otherwise <c>$r</c> is the result and <c>$0</c> the first argument,
/// where an enum is its name in lower case. Of the first type argument, <c>$t</c> is the type (<c>s32</c>), <c>$b</c> its bits (<c>b32</c>),
/// <c>$s</c> the signed and <c>$u</c> the unsigned type; <c>$d</c> is the second type argument.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class PtxAttribute(string template) : Attribute
{
    public string Template { get; } = template;

    /// <summary>What to use when the first type argument is a float. An explicit <c>.rn</c> forbids the assembler to fuse.</summary>
    public string? Real { get; set; }

    /// <summary>What to use for floats under FastMath, and for Float32 only.</summary>
    public string? Fast { get; set; }
}
