using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.CLike;

/// <summary>How a language spells one type.</summary>
/// <param name="Name">The scalar's name.</param>
/// <param name="Vector">What a count is appended to, to name a vector of it.</param>
/// <param name="Suffix">What ends its literals.</param>
internal readonly record struct TypeSpelling(string Name, string Vector = "", string Suffix = "");

/// <summary>
/// All that differs between the C-like languages. A template is a composite format whose holes are operands;
/// a bare name stands for a call with all the operands in order.
/// </summary>
internal sealed record Dialect
{
    public required Func<StorageType, TypeSpelling> Type { get; init; }

    /// <summary>The template of an operation, or null where C's own operator means the same.</summary>
    public required Func<Expression, string?> Operation { get; init; }

    /// <summary>An unsigned value. The local index is absent where the language has none.</summary>
    public required Func<Builtin, string?> Builtin { get; init; }

    /// <summary>A template of the element, the value and the comparand.</summary>
    public required Func<AtomicOperator, ScalarType, string> Atomic { get; init; }

    /// <summary>A template of the value and the operand.</summary>
    public required Func<SubgroupCall, string> Subgroup { get; init; }

    public required string SharedBarrier { get; init; }

    /// <summary>A barrier that orders buffers as well as shared memory.</summary>
    public required string FullBarrier { get; init; }

    public required string WorkgroupFence { get; init; }

    public required string DeviceFence { get; init; }

    /// <summary>Definitions by name. Each is printed only if a template calls it.</summary>
    public required IReadOnlyDictionary<string, string> Helpers { get; init; }

    /// <summary>Keywords, and every name that the templates use.</summary>
    public required IReadOnlySet<string> Reserved { get; init; }

    public required Func<PrintContext, KernelFrame> Frame { get; init; }

    /// <summary>Whether casts are <c>(T)x</c>, signed overflow is undefined, and headers bring unknown macros and functions.</summary>
    public required bool IsC { get; init; }

    /// <summary>The template of a float product that is never fused, where no pragma or qualifier forbids fusing.</summary>
    public Func<ScalarType, string>? UnfusedMultiply { get; init; }

    /// <summary>Whether <c>fma</c> rounds once even where the hardware cannot, and is then very slow.</summary>
    public bool EmulatesFma { get; init; }

    /// <summary>A template of the vector type and its components.</summary>
    public required string VectorConstructor { get; init; }

    public string FunctionPrefix { get; init; } = "";

    public string TablePrefix { get; init; } = "const ";

    /// <summary>Rewrites what the language has no word for.</summary>
    public Func<ValidatedKernel, ValidatedKernel>? Prepare { get; init; }

    public string NameOf(ScalarType type) => type == ScalarType.Bool ? "bool" : Type(type.Storage()).Name;

    public string NameOf(StorageType type, int width = 1) => width == 1 ? Type(type).Name : Type(type).Vector + (char)('0' + width);

    public static IReadOnlySet<string> Words(string text) =>
        new HashSet<string>(text.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries), StringComparer.Ordinal);

    public static InternalCompilerException Unsupported(object what) => new($"A pass should have lowered {what} before it was printed.");
}
