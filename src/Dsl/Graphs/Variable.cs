using System.Runtime.InteropServices;
using KernelDsl.Codegen.Portable;
using KernelDsl.Embedding;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>A host value that a <see cref="CommandGraph"/> reads again at each submit. Plain captures keep their recorded values.</summary>
/// <typeparam name="T">A number, or a struct of numbers.</typeparam>
public sealed class Variable<T> : IHostVariable
    where T : unmanaged
{
    private readonly VariableCopies copies = new();
    private T value;

    /// <summary>A variable that starts with a value.</summary>
    public Variable(T value = default) => this.value = value;

    /// <summary>Shaders read it and the host sets it. Work that was already issued keeps the value that it had.</summary>
    [ShaderIntrinsic(Intrinsics.VariableValue)]
    public T Value
    {
        get
        {
            lock (copies.Gate)
                return value;
        }

        set
        {
            lock (copies.Gate)
            {
                this.value = value;
                copies.Invalidate();
            }
        }
    }

    /// <summary>The value as text.</summary>
    public override string ToString() => Value.ToString() ?? "";

    Allocation IHostVariable.RefreshOn(Device device)
    {
        lock (copies.Gate)
            return copies.Refresh(device, MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));
    }
}
