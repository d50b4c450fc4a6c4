using KernelDsl.Codegen.Ir;
using KernelDsl.Embedding;
using KernelDsl.Reductions;

namespace KernelDsl.Distribution;

/// <summary>The input of a reduction across ranks. Each rank reduces its own values, and the first then reduces those results for all.</summary>
internal sealed class RankValues<T>(MpiWorld world, string label, bool hasAny, Func<Request<T>> own)
    where T : unmanaged
{
    public static RankValues<T> Of(DistributedBuffer<T> source)
    {
        ArgumentNullException.ThrowIfNull(source);
        return new RankValues<T>(source.World, source.Label, source.Local.Length > 0, () => new Request<T>(source.Local));
    }

    public static RankValues<T> Of(MpiWorld world, int count, Func<int, T> map, ShaderSite site)
    {
        ArgumentNullException.ThrowIfNull(world);
        return new RankValues<T>(world, $"a map to {typeof(T)}", count > 0, () => new Request<T>(count, map, site));
    }

    public static long Position(DistributedBuffer<T> source, BinaryOperator extreme)
    {
        var values = Of(source);
        return values.Combine($"Arg{extreme}", request =>
        {
            int index = request.Position(extreme);
            return (source.Local.Slice(index, 1).ToArray()[0], source.StartOf(source.World.Rank) + index);
        }, (request, positions) => positions[request.Position(extreme)]);
    }

    public T Reduce(BinaryOperator op) => Fold(Reducers<T>.BuiltIn(op).Name, request => request.ToValue(op));

    public T Aggregate(T identity, Func<T, T, T> combine, ShaderSite site) =>
        Fold(nameof(Aggregate), request => request.ToValue<T>(Request<T>.Job(in identity, combine, site)));

    private T Fold(string name, Func<Request<T>, T> reduce) => Combine(name, request => (reduce(request), 0), (request, _) => reduce(request));

    // One rank finishes, since devices of different kinds may round differently, and a program's ranks must all branch the same way.
    private TResult Combine<TResult>(string name, Func<Request<T>, (T Value, long Position)> reduce, Func<Request<T>, long[], TResult> finish)
        where TResult : unmanaged
    {
        string call = $"{name}({label})";
        var parts = world.Collect(call, () =>
        {
            var request = own();
            return (Exists: hasAny, Result: hasAny ? reduce(request) : default);
        }).Where(part => part.Exists).Select(part => part.Result).ToList();

        return world.Collect(call, () =>
        {
            // With no parts there is nothing to round, and every rank gets the identity, or the same error.
            if (world.Rank > 0 && parts.Count > 0)
                return default;
            using var values = world.Device.Upload(parts.Select(part => part.Value).ToArray());
            return finish(new Request<T>(values), [.. parts.Select(part => part.Position)]);
        })[0];
    }
}
