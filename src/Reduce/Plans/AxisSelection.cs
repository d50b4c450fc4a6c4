using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using KernelDsl.Runtime;

namespace KernelDsl.Reductions;

/// <summary>The axes that a reduction drops, checked and merged into runs.</summary>
internal struct AxisSelection
{
    private RunArray runs;

    /// <summary>How many runs there are: at least one.</summary>
    public int Count { get; private set; }

    public int ResultLength { get; private set; }

    /// <summary>Whether the results have no elements to come from.</summary>
    public readonly bool IsEmpty => runs[0].Length == 0;

    /// <summary>The innermost run comes first. Reducing them in this order keeps row-major order.</summary>
    [UnscopedRef]
    public readonly ReadOnlySpan<AxisRun> Runs => runs[..Count];

    /// <summary>The source, seen along the innermost run.</summary>
    public readonly Extent FirstExtent
    {
        get
        {
            int outer = ResultLength / runs[0].Stride;
            foreach (var run in Runs[1..])
                outer *= run.Length;
            return new Extent(outer, runs[0].Length, runs[0].Stride);
        }
    }

    public static AxisSelection All(int length) => Single(length, resultLength: 1);

    public static AxisSelection Of(ReadOnlySpan<int> shape, ReadOnlySpan<int> axes)
    {
        Check(shape, axes);
        long kept = 1;
        bool isEmpty = false;
        for (int axis = 0; axis < shape.Length; axis++)
        {
            if (Contains(axes, axis, shape.Length))
                isEmpty |= shape[axis] == 0;
            else
                kept = Math.Min(kept * shape[axis], int.MaxValue + 1L);
        }

        if (kept > int.MaxValue)
            throw new ArgumentException($"What is left of the shape {Shapes.Text(shape)} has more elements than a buffer can hold.", nameof(axes));
        return isEmpty || kept == 0 ? Single(isEmpty ? 0 : 1, (int)kept) : Merge(shape, axes, (int)kept);
    }

    public static int[] ResultShape(ReadOnlySpan<int> shape, ReadOnlySpan<int> axes)
    {
        int[] result = new int[shape.Length - axes.Length];
        for (int axis = 0, next = 0; axis < shape.Length; axis++)
        {
            if (!Contains(axes, axis, shape.Length))
                result[next++] = shape[axis];
        }

        return result;
    }

    /// <summary>Whether a destination of the right length is flat, or has the result's shape apart from axes of size 1.</summary>
    public static bool Fits(ReadOnlySpan<int> destination, ReadOnlySpan<int> shape, ReadOnlySpan<int> axes)
    {
        for (int axis = 0; axis < shape.Length && destination.Length > 1; axis++)
        {
            if (shape[axis] == 1 || Contains(axes, axis, shape.Length))
                continue;
            destination = destination.TrimStart(1);
            if (destination is not [int size, ..] || size != shape[axis])
                return false;
            destination = destination[1..];
        }

        return true;
    }

    /// <summary>An axis counted from the start, or an error that names it.</summary>
    public static int Resolve(ReadOnlySpan<int> shape, int axis, string parameterName) => axis >= -shape.Length && axis < shape.Length
        ? (axis < 0 ? axis + shape.Length : axis)
        : throw new ArgumentOutOfRangeException(parameterName, FormattableString.Invariant(
            $"A buffer of shape {Shapes.Text(shape)} has no axis {axis}. Count axes from 0, or from -1 for the last."));

    private static void Check(ReadOnlySpan<int> shape, ReadOnlySpan<int> axes)
    {
        for (int i = 0; i < axes.Length; i++)
        {
            int axis = Resolve(shape, axes[i], nameof(axes));
            if (Contains(axes[..i], axis, shape.Length))
                throw new ArgumentException($"The axes {Shapes.Text(axes)} name axis {axis} twice. Give each axis once.", nameof(axes));
        }
    }

    private static bool Contains(ReadOnlySpan<int> axes, int axis, int rank) => axes.ContainsAny(axis, axis - rank);

    private static AxisSelection Single(int length, int resultLength)
    {
        var selection = new AxisSelection { Count = 1, ResultLength = resultLength };
        selection.runs[0] = new AxisRun(length, 1);
        return selection;
    }

    private static AxisSelection Merge(ReadOnlySpan<int> shape, ReadOnlySpan<int> axes, int resultLength)
    {
        var selection = new AxisSelection { ResultLength = resultLength };
        for (int axis = shape.Length - 1, stride = 1; axis >= 0; stride *= shape[axis--])
        {
            if (shape[axis] == 1 || !Contains(axes, axis, shape.Length))
                continue;
            if (selection.Count > 0 && selection.Runs[^1] is var last && last.Length * last.Stride == stride)
                selection.runs[selection.Count - 1] = last with { Length = last.Length * shape[axis] };
            else
                selection.runs[selection.Count++] = new AxisRun(shape[axis], stride);
        }

        return selection.Count > 0 ? selection : Single(1, resultLength);
    }

    [InlineArray(AxisRun.Most)]
    private struct RunArray
    {
        private AxisRun first;
    }
}
