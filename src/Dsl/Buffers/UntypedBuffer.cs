namespace KernelDsl.Runtime;

/// <summary>A <see cref="Buffer{T}"/> of any element type.</summary>
internal interface IBuffer
{
    UntypedBuffer Untyped { get; }
}

/// <summary>All of a buffer that does not depend on its element type.</summary>
internal sealed class UntypedBuffer(BufferView view, int[] shape, bool ownsMemory) : IBuffer, IDisposable
{
    private bool isDisposed;

    public BufferView View { get; } = view;

    public int[] Shape { get; } = shape;

    public int Length { get; } = Shapes.Count(shape);

    public bool IsDisposed => isDisposed || View.Allocation is { IsDisposed: true };

    UntypedBuffer IBuffer.Untyped => this;

    /// <summary>Stands for a buffer of some rank where source is wanted and nothing is launched.</summary>
    public static UntypedBuffer OfRank(int rank) => new(default, new int[rank], ownsMemory: false);

    /// <summary>The view, or an error that names the argument.</summary>
    public BufferView LiveView(string name)
    {
        View.Device.Queue.ThrowIfDisposed();
        return IsDisposed ? throw Allocation.Disposed(name) : View;
    }

    public void Dispose()
    {
        isDisposed = true;
        if (ownsMemory)
            View.Allocation.Dispose();
    }
}
