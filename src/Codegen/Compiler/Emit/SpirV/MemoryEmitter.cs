using System.Numerics;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.SpirV;

/// <summary>Loads and stores. Each method takes the value of the address's index, so that a record evaluates it once.</summary>
internal sealed class MemoryEmitter(FunctionBuilder code, Resources resources)
{
    private readonly TypeTable types = code.Types;

    public void Load(Address address, Id index, Span<Id> results)
    {
        while (!results.IsEmpty)
        {
            var (view, width) = Choose(address, results.Length);
            var loaded = code.Value(Op.Load, types.Of(view.Element, width), Pointer(view, address, index, width));
            var value = Extend(loaded, view.Element, width);
            for (int i = 0; i < width; i++)
                results[i] = width == 1 ? value : code.Value(Op.CompositeExtract, address.Type.Value(), value, i);
            results = results[width..];
            address = address.Plus(width);
        }
    }

    public void Store(Address address, Id index, ReadOnlySpan<Operand> values)
    {
        var type = address.Type.Value().Storage();
        while (!values.IsEmpty)
        {
            var (view, width) = Choose(address, values.Length);
            var value = width == 1 ? values[0] : code.Value(Op.CompositeConstruct, types.Of(type, width), values[..width].ToArray());
            if (view.Element != type)
                value = code.Value(Op.SConvert, types.Of(view.Element, width), value);
            code.Add(Op.Store, Pointer(view, address, index, width), value);
            values = values[width..];
            address = address.Plus(width);
        }
    }

    public Id Element(Address address, Id index) => Pointer(resources.View(address.Memory, address.Type, 1), address, index, 1);

    private (ArrayView View, int Width) Choose(Address address, int count)
    {
        int width = resources.Alignment.Width(address, count);
        var view = resources.View(address.Memory, address.Type, width);
        return (view, width >= view.Width ? view.Width : 1);
    }

    private Id Extend(Id value, StorageType stored, int width)
    {
        if (stored.Size() >= sizeof(int))
            return value;
        var extended = types.Of(StorageType.Int32, width);
        return stored is StorageType.Int8 or StorageType.Int16
            ? code.Value(Op.SConvert, extended, value)
            : code.Value(Op.Bitcast, extended, code.Value(Op.UConvert, types.Of(StorageType.UInt32, width), value));
    }

    // To a whole item of the view, or with a smaller width to one component of it.
    private Id Pointer(ArrayView view, Address address, Id index, int width)
    {
        int shift = BitOperations.Log2((uint)view.Width);
        if (address.Stride % view.Width == 0)
        {
            index = Scale(index, address.Stride >> shift);
        }
        else
        {
            index = code.Value(Op.ShiftRightArithmetic, types.Int, Scale(index, address.Stride), types.Constant(shift));
        }

        if (address.Offset >> shift != 0)
            index = code.Value(Op.IAdd, types.Int, index, types.Constant(address.Offset >> shift));

        Operand[] path = view.Member is { } member ? [view.Variable, types.Constant(member), index]
            : width < view.Width ? [view.Variable, index, types.Constant(address.Offset & (view.Width - 1))]
            : [view.Variable, index];
        return code.Value(Op.AccessChain, types.Pointer(view.Storage, types.Of(view.Element, width)), path);
    }

    // Indices are signed. No binding reaches 4 GiB, nor 2 GiB if it is seen as bytes, so the product fits.
    private Id Scale(Id index, int factor) => factor == 1 ? index : code.Value(Op.IMul, types.Int, index, types.Constant(factor));
}
