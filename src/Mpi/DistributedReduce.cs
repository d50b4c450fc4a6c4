using System.Runtime.CompilerServices;
using KernelDsl.Codegen.Ir;
using KernelDsl.Distribution;
using KernelDsl.Embedding;

namespace KernelDsl;

/// <summary>The reductions of <see cref="Reduce"/>, across all ranks. Every rank gets the result, with the same bits.</summary>
/// <remarks>
/// With a <c>map</c>, each rank gives its own <c>count</c> and its own lambda, and their values follow one another in the order of the ranks.
/// The compiler supplies the file, line and text arguments.
/// </remarks>
public static class DistributedReduce
{
    /// <summary>The sum, or 0 for no elements.</summary>
    public static T Sum<T>(DistributedBuffer<T> source)
        where T : unmanaged => RankValues<T>.Of(source).Reduce(BinaryOperator.Add);

    /// <summary>The sum of a lambda's values.</summary>
    public static T Sum<T>(
        MpiWorld world, int count, [ShaderBody] Func<int, T> map,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(map))] string? text = null)
        where T : unmanaged => RankValues<T>.Of(world, count, map, new ShaderSite(file, line, text)).Reduce(BinaryOperator.Add);

    /// <summary>The product, or 1 for no elements.</summary>
    public static T Product<T>(DistributedBuffer<T> source)
        where T : unmanaged => RankValues<T>.Of(source).Reduce(BinaryOperator.Multiply);

    /// <summary>The least element. A NaN wins, and there must be an element.</summary>
    public static T Min<T>(DistributedBuffer<T> source)
        where T : unmanaged => RankValues<T>.Of(source).Reduce(BinaryOperator.Min);

    /// <summary>The least of a lambda's values.</summary>
    public static T Min<T>(
        MpiWorld world, int count, [ShaderBody] Func<int, T> map,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(map))] string? text = null)
        where T : unmanaged => RankValues<T>.Of(world, count, map, new ShaderSite(file, line, text)).Reduce(BinaryOperator.Min);

    /// <summary>The greatest element. A NaN wins, and there must be an element.</summary>
    public static T Max<T>(DistributedBuffer<T> source)
        where T : unmanaged => RankValues<T>.Of(source).Reduce(BinaryOperator.Max);

    /// <summary>The greatest of a lambda's values.</summary>
    public static T Max<T>(
        MpiWorld world, int count, [ShaderBody] Func<int, T> map,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(map))] string? text = null)
        where T : unmanaged => RankValues<T>.Of(world, count, map, new ShaderSite(file, line, text)).Reduce(BinaryOperator.Max);

    /// <summary>The bitwise AND of integers, or whether all bools are true.</summary>
    public static T And<T>(DistributedBuffer<T> source)
        where T : unmanaged => RankValues<T>.Of(source).Reduce(BinaryOperator.And);

    /// <summary>The bitwise OR of integers, or whether any bool is true.</summary>
    public static T Or<T>(DistributedBuffer<T> source)
        where T : unmanaged => RankValues<T>.Of(source).Reduce(BinaryOperator.Or);

    /// <summary>The bitwise XOR of integers, or whether an odd number of bools are true.</summary>
    public static T Xor<T>(DistributedBuffer<T> source)
        where T : unmanaged => RankValues<T>.Of(source).Reduce(BinaryOperator.Xor);

    /// <summary>The flat index, in the whole, of the first least element or of the first NaN. There must be an element.</summary>
    public static long ArgMin<T>(DistributedBuffer<T> source)
        where T : unmanaged => RankValues<T>.Position(source, BinaryOperator.Min);

    /// <summary>The flat index, in the whole, of the first greatest element or of the first NaN. There must be an element.</summary>
    public static long ArgMax<T>(DistributedBuffer<T> source)
        where T : unmanaged => RankValues<T>.Position(source, BinaryOperator.Max);

    /// <summary>Combines the elements in order with an associative function, which need not commute.</summary>
    public static T Aggregate<T>(
        DistributedBuffer<T> source, T identity, [ShaderBody] Func<T, T, T> combine,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(combine))] string? text = null)
        where T : unmanaged => RankValues<T>.Of(source).Aggregate(identity, combine, new ShaderSite(file, line, text));

    /// <summary>Combines a lambda's values in order.</summary>
    public static T Aggregate<T>(
        MpiWorld world, int count, [ShaderBody] Func<int, T> map, T identity, [ShaderBody] Func<T, T, T> combine,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0,
        [CallerArgumentExpression(nameof(map))] string? mapText = null, [CallerArgumentExpression(nameof(combine))] string? text = null)
        where T : unmanaged => RankValues<T>.Of(world, count, map, new ShaderSite(file, line, mapText))
            .Aggregate(identity, combine, new ShaderSite(file, line, text));
}
