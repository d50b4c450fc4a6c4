using KernelDsl.Codegen.Portable;

namespace KernelDsl.Runtime;

internal enum SlotKind { Data, Buffer, Image, Variable, Function, Table }

/// <summary>A parameter or capture: one thing that the host gives a shader at each launch.</summary>
/// <param name="Name">For errors and generated source.</param>
/// <param name="Kind">Data is copied to the argument block. The others are objects.</param>
/// <param name="Type">Its type in the running program.</param>
/// <param name="Declared">Its type in the shader.</param>
internal sealed record Slot(string Name, SlotKind Kind, Type Type, PortableType Declared)
{
    /// <summary>Where data goes, from the start of its list's part of the argument block.</summary>
    public int Offset { get; set; }

    public static SlotKind? KindOf(Type type, PortableType declared) => HostTypes.HandleKindOf(type) switch
    {
        HandleKind.Buffer => SlotKind.Buffer,
        HandleKind.Image => SlotKind.Image,
        HandleKind.Variable => SlotKind.Variable,
        HandleKind.Function => SlotKind.Function,
        _ when type.IsSZArray && declared is HandleType { Kind: HandleKind.Span } && HostTypes.IsData(type.GetElementType()!) => SlotKind.Table,
        _ => HostTypes.IsData(type) ? SlotKind.Data : null,
    };
}

/// <summary>Slots, with their data laid out as <see cref="Codegen.Linking.Linker.FromArguments"/> asks.</summary>
internal sealed class SlotList
{
    public SlotList(Slot[] slots)
    {
        Slots = slots;
        foreach (var slot in slots)
        {
            if (slot.Kind != SlotKind.Data)
                continue;
            int size = HostLayouts.SizeOf(slot.Type);
            if (size >= 8)
                (Alignment, DataBytes) = (8, (DataBytes + 7) & ~7);
            slot.Offset = DataBytes;
            DataBytes += (size + 3) & ~3;
        }
    }

    public Slot[] Slots { get; }

    public int DataBytes { get; }

    public int Alignment { get; } = 4;
}

/// <summary>Stands in a slot that has no usable value. It is an error only if the shader's live code reaches it.</summary>
internal sealed class Unusable(Func<Exception> error)
{
    public Func<Exception> Error { get; } = error;

    public static Unusable Null(string name) =>
        new(() => new InvalidOperationException($"The shader uses '{name}', which is null. Give it a value before the launch."));
}
