using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KernelDsl.Codegen.Ir;
using KernelDsl.Embedding;
using KernelDsl.Runtime;

namespace KernelDsl.Reductions;

/// <summary>The checked input of a call to <see cref="Reduce"/>, which is then given an operation and a place for the result.</summary>
internal readonly ref struct Request<T>
    where T : unmanaged
{
    private readonly Source source;
    private readonly AxisSelection selection;
    private readonly ReadOnlySpan<int> shape, axes;

    public Request(Buffer<T> source)
    {
        ArgumentNullException.ThrowIfNull(source);
        (this.source, selection) = (new Source(Input.Elements, source.ViewAs(nameof(source))), AxisSelection.All(source.Length));
    }

    public Request(Buffer<T> source, ReadOnlySpan<int> axes)
        : this(source)
    {
        shape = source.Dimensions;
        this.axes = axes;
        selection = AxisSelection.Of(shape, axes);
    }

    public Request(int count, Func<int, T> map, ShaderSite site)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentNullException.ThrowIfNull(map);
        (source, selection) = (new Source(Input.Map, default, Closure.Of(map, site)), AxisSelection.All(count));
    }

    public static Job Job(in T identity, Func<T, T, T> combine, ShaderSite site)
    {
        ArgumentNullException.ThrowIfNull(combine);
        return new Job(Reducers<T>.Function) { Parameters = MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in identity)), Function = Closure.Of(combine, site) };
    }

    public T ToValue(BinaryOperator op) => ToValue<T>(new Job(Reducers<T>.BuiltIn(op)));

    public Buffer<T> ToBuffer(BinaryOperator op) => ToBuffer<T>(new Job(Reducers<T>.BuiltIn(op)));

    public void Into(BinaryOperator op, Buffer<T> into) => Into(new Job(Reducers<T>.BuiltIn(op)), into);

    public int Position(BinaryOperator extreme) => ToValue<int>(PositionJob(extreme, selection.Runs));

    public Buffer<int> Positions(BinaryOperator extreme) => ToBuffer<int>(PositionJob(extreme, selection.Runs));

    public void PositionsInto(BinaryOperator extreme, Buffer<int> into) => Into(PositionJob(extreme, selection.Runs), into);

    public TResult ToValue<TResult>(in Job job)
        where TResult : unmanaged
    {
        var device = source.Kind == Input.Map ? source.Map.FindDevice() : source.View.Device;
        GraphRecorder.Forbid(device, "read a reduction's result (pass 'into:' to keep it on the device)");
        using var scratch = device.RentScratch(Unsafe.SizeOf<TResult>());
        ReductionEngine.Of(device).Reduce(job, source, selection, scratch.View);
        TResult result = default;
        Transfers.Read(Transfers.Readable(scratch.View), ref Unsafe.As<TResult, byte>(ref result));
        return result;
    }

    public Buffer<TResult> ToBuffer<TResult>(in Job job)
        where TResult : unmanaged
    {
        var result = source.View.Device.Allocate<TResult>(AxisSelection.ResultShape(shape, axes));
        try
        {
            Into(job, result);
            return result;
        }
        catch
        {
            result.Dispose();
            throw;
        }
    }

    public void Into<TResult>(in Job job, Buffer<TResult> into)
        where TResult : unmanaged
    {
        ArgumentNullException.ThrowIfNull(into);
        var results = into.ViewAs(nameof(into));
        if (source.Kind != Input.Map && source.View.Device != into.Device)
            throw new ArgumentException($"The destination is on another device ({into.Device}) than the source ({source.View.Device}).", nameof(into));
        if (into.Length != selection.ResultLength || !AxisSelection.Fits(into.Dimensions, shape, axes))
        {
            string wanted = selection.ResultLength == 1 ? "is one element" : $"has the shape {Shapes.Text(AxisSelection.ResultShape(shape, axes))}";
            throw new ArgumentException($"The result {wanted}, but the destination has the shape {Shapes.Text(into.Dimensions)}.", nameof(into));
        }

        ReductionEngine.Of(into.Device).Reduce(job, source, selection, results);
    }

    private static Job PositionJob(BinaryOperator extreme, ReadOnlySpan<AxisRun> runs) =>
        new(Reducers<T>.Position(extreme, runs.Length)) { Parameters = MemoryMarshal.AsBytes(runs) };
}
