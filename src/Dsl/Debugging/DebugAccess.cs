using System.Diagnostics.CodeAnalysis;

namespace KernelDsl.Runtime;

/// <summary>Carries an index out of range from a buffer's indexer to the launch, which knows the buffer's name.</summary>
[SuppressMessage("Design", "CA1064", Justification = "It never leaves the Debug back end.")]
internal sealed class DebugIndexException(UntypedBuffer buffer, int? axis, int index)
    : Exception(FormattableString.Invariant($"Index {index} is out of range for a buffer of shape {Shapes.Text(buffer.Shape)}."))
{
    public UntypedBuffer Buffer => buffer;

    public int? Axis => axis;

    public int Index => index;
}

/// <summary>What a buffer's indexers do when their C# runs.</summary>
internal static class DebugAccess
{
    public static nint Base(UntypedBuffer buffer)
    {
        if (!DebugInvocation.IsRunning || buffer.View.Device != DebugInvocation.Current.Launch.Device)
            throw new InvalidOperationException("A buffer can be indexed only inside a shader. On the host, use ToArray, CopyTo or CopyFrom.");
        return buffer.View.Range.Memory.HostAddress + (nint)buffer.View.Offset;
    }

    public static int Flat(UntypedBuffer buffer, int index) =>
        (uint)index < (uint)buffer.Length ? index : throw new DebugIndexException(buffer, null, index);

    public static int Shaped(UntypedBuffer buffer, params ReadOnlySpan<int> indices)
    {
        if (indices.Length != buffer.Shape.Length)
            throw new ArgumentException($"A buffer of shape {Shapes.Text(buffer.Shape)} cannot take {indices.Length} indices.");
        int flat = 0;
        for (int axis = 0; axis < indices.Length; axis++)
        {
            if ((uint)indices[axis] >= (uint)buffer.Shape[axis])
                throw new DebugIndexException(buffer, axis, indices[axis]);
            flat = flat * buffer.Shape[axis] + indices[axis];
        }

        return flat;
    }
}
