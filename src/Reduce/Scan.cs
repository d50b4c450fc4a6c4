using System.Runtime.CompilerServices;
using KernelDsl.Codegen.Ir;
using KernelDsl.Embedding;
using KernelDsl.Reductions;

namespace KernelDsl;

/// <summary>Running totals, in place.</summary>
/// <remarks>
/// Without an <c>axis</c>, the whole buffer is one sequence in row-major order. A negative axis counts from the end.
/// A function must be associative, and need not commute. The compiler supplies the file, line and text arguments.
/// </remarks>
public static class Scan
{
    /// <summary>Replaces each element with the sum of itself and those before it.</summary>
    public static void Inclusive<T>(Buffer<T> buffer, int? axis = null)
        where T : unmanaged => Run(buffer, axis, Product.InclusiveScan, new Job(Reducers<T>.BuiltIn(BinaryOperator.Add)));

    /// <summary>Replaces each element with the sum of those before it, so that the first becomes 0.</summary>
    public static void Exclusive<T>(Buffer<T> buffer, int? axis = null)
        where T : unmanaged => Run(buffer, axis, Product.ExclusiveScan, new Job(Reducers<T>.BuiltIn(BinaryOperator.Add)));

    /// <summary>Replaces each element with those before it and itself, combined in order.</summary>
    public static void Inclusive<T>(
        Buffer<T> buffer, T identity, [ShaderBody] Func<T, T, T> combine, int? axis = null,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(combine))] string? text = null)
        where T : unmanaged => Run(buffer, axis, Product.InclusiveScan, Request<T>.Job(in identity, combine, new ShaderSite(file, line, text)));

    /// <summary>Replaces each element with those before it, combined in order, so that the first becomes the identity.</summary>
    public static void Exclusive<T>(
        Buffer<T> buffer, T identity, [ShaderBody] Func<T, T, T> combine, int? axis = null,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(combine))] string? text = null)
        where T : unmanaged => Run(buffer, axis, Product.ExclusiveScan, Request<T>.Job(in identity, combine, new ShaderSite(file, line, text)));

    private static void Run<T>(Buffer<T> buffer, int? axis, Product kind, in Job job)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(buffer);
        var data = new Source(Input.Elements, buffer.ViewAs(nameof(buffer)));
        var selection = axis is { } given
            ? AxisSelection.Of(buffer.Dimensions, [AxisSelection.Resolve(buffer.Dimensions, given, nameof(axis))])
            : AxisSelection.All(buffer.Length);
        if (buffer.Length > 0)
            ReductionEngine.Of(buffer.Device).Scan(job, data, selection.FirstExtent, kind);
    }
}
