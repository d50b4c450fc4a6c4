using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>Turns portable functions into statements of the kernel that is being built.</summary>
internal sealed class Linker(KernelBuilder code, ILinkHost host, TargetProfile target, bool checksIndices)
{
    private readonly object[] parts = [code, host, target, checksIndices];

    /// <summary>Inlines a call at the builder's current place. The result's scalars are to be used or named at once.</summary>
    public DataValue Call(FunctionValue function, params LinkValue[] arguments) => throw Pending();

    /// <summary>Calls the static member or operator of a type that fits the arguments, as generic C# would.</summary>
    public DataValue CallMember(PortableType owner, string member, params LinkValue[] arguments) => throw Pending();

    /// <summary>A C# operator on numbers or structs. Narrow integers wrap, and structs go to their <c>op_</c> members.</summary>
    public DataValue Operate(Operation operation, params DataValue[] operands) => throw Pending();

    /// <summary>A value that the host copies, in its own layout, to an offset of the argument block that is aligned to 8, or to 4 if it is smaller than 8.</summary>
    public static DataValue FromArguments(string name, HostLayout layout, int offset) => throw new InvalidOperationException();

    /// <summary>A read-only span whose elements, given in the host's layout, become part of the code.</summary>
    public static LinkValue Table(string name, HostLayout layout, ReadOnlySpan<byte> elements) => throw new InvalidOperationException();

    /// <summary>Reads an element, unchecked, into new variables.</summary>
    public DataValue Load(HostLayout layout, BufferMemory buffer, Expression index) => throw Pending();

    /// <summary>Writes an element, unchecked.</summary>
    public void Store(HostLayout layout, BufferMemory buffer, Expression index, IReadOnlyList<Expression> scalars) => throw Pending();

    private InvalidOperationException Pending() => new($"{parts.Length}");
}
