using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier;

/// <summary>Reads and writes a <see cref="Fourier.Port"/> in a kernel.</summary>
internal sealed class PortCode(PassCode pass, Port port, BufferMemory? memory)
{
    public PortCode(PassCode pass, Port port, string name)
        : this(pass, port, port.IsHook ? null : pass.Code.Buffer(name, port.ElementBytes(pass.Real)))
    {
    }

    public Port Port => port;

    /// <summary>Null for a hook.</summary>
    public BufferMemory? Memory => memory;

    /// <summary>Moves a complex value's parts one by one, for a compiler that vectorises only loops of scalars.</summary>
    public bool MovesScalars { get; set; }

    public ComplexValue Read(Line line, Position index) => pass.Where(port.MayBeNonZero(line, index), () => ReadAt(port.FlatIndex(line, index)));

    public void Write(Line line, Position index, ComplexValue value) => WriteAt(port.FlatIndex(line, index), value);

    public ComplexValue ReadAt(Position flat)
    {
        if (memory is null)
            return pass.Hooks.Load(flat);
        if (port.Kind == ElementKind.Real)
            return new(pass.Term(pass.Code.Load("x", pass.At(memory, flat))));
        if (port.Kind == ElementKind.Complex && MovesScalars)
            return pass.Complex([pass.Code.Load("x", pass.At(memory, flat, 2)), pass.Code.Load("y", pass.At(memory, flat, 2, 1))]);
        if (port.Kind == ElementKind.Complex)
            return pass.Complex(pass.Code.LoadRecord("x", pass.At(memory, flat, 2), 2));
        if (port.Kind == ElementKind.HalfReal)
            return pass.Hooks.Widen([pass.Code.Load("half", pass.At(memory, flat, type: StorageType.UInt16))]);

        // Both halves move as one word, which needs no 16-bit storage from the device.
        var word = pass.Code.Load("halves", pass.At(memory, flat, type: StorageType.Int32));
        return pass.Hooks.Widen([word & 0xFFFF, (word >> 16) & 0xFFFF]);
    }

    public void WriteAt(Position flat, ComplexValue value)
    {
        if (memory is null)
        {
            pass.Hooks.Store(flat, value);
        }
        else if (port.Kind == ElementKind.Real)
        {
            pass.Code.Store(pass.At(memory, flat), value.Re.ToExpression(pass.Real));
        }
        else if (port.Kind == ElementKind.Complex && MovesScalars)
        {
            foreach (var (part, scalar) in pass.Parts(value).Index())
                pass.Code.Store(pass.At(memory, flat, 2, part), scalar);
        }
        else if (port.Kind == ElementKind.Complex)
        {
            pass.Code.StoreRecord(pass.At(memory, flat, 2), pass.Parts(value));
        }
        else if (port.Kind == ElementKind.HalfReal)
        {
            pass.Code.Store(pass.At(memory, flat, type: StorageType.UInt16), pass.Hooks.Narrow(value)[0]);
        }
        else
        {
            var halves = pass.Hooks.Narrow(value);
            pass.Code.Store(pass.At(memory, flat, type: StorageType.Int32), halves[0] | (halves[1] << 16));
        }
    }

    public void Prefetch(Expression flat) =>
        pass.Code.Add(new Prefetch(new(memory!, port.IsHalf ? StorageType.UInt16 : pass.Real.Storage(), flat, port.Scalars)));

    /// <summary>The address of an element of a plain port, for moving a run of them as one record.</summary>
    public Address AddressOf(Line line, Position index) => pass.At(memory!, port.FlatIndex(line, index), port.Scalars);
}
