using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>Moves between primitives and the bytes that the host keeps them in.</summary>
internal static class HostBytes
{
    public static DataValue FromArguments(string name, HostLayout layout, int offset)
    {
        var leaves = Leaves.Of(layout.Type);
        var scalars = new Expression[leaves.Count];
        for (int i = 0; i < scalars.Length; i++)
        {
            var (path, kind) = leaves[i];
            int at = offset + layout.Offsets[i], size = kind.Storage().Size();
            if (size >= 4 && at % size == 0)
            {
                scalars[i] = new Argument(name + path, kind.Scalar(), at);
                continue;
            }

            // Narrow and misaligned fields are cut from whole words, which several of them may share.
            var bytes = new Expression[size];
            for (int b = 0; b < size; b++)
            {
                int word = (at + b) & ~3;
                string wordName = leaves.Count == 1 ? name : FormattableString.Invariant($"{name}_word{(word - offset) / 4}");
                bytes[b] = (new Argument(wordName, ScalarType.UInt32, word) >> ((at + b - word) * 8)) & 255;
            }

            scalars[i] = Join(kind, bytes, 1);
        }

        return new DataValue(layout.Type, scalars);
    }

    public static List<Constant> ToConstants(HostLayout layout, ReadOnlySpan<byte> elements)
    {
        var leaves = Leaves.Of(layout.Type);
        var constants = new List<Constant>();
        for (int start = 0; start < elements.Length; start += layout.Size)
        {
            for (int i = 0; i < leaves.Count; i++)
            {
                ulong bits = 0;
                for (int b = 0; b < leaves[i].Kind.Storage().Size(); b++)
                    bits |= (ulong)elements[start + layout.Offsets[i] + b] << (8 * b);
                constants.Add((Constant)FromBits(leaves[i].Kind, Constant.FromBits(leaves[i].Kind.Scalar().Unsigned(), bits)));
            }
        }

        return constants;
    }

    /// <summary>A primitive from unsigned pieces of <paramref name="pieceSize"/> bytes, the lowest first.</summary>
    public static Expression Join(Primitive kind, IReadOnlyList<Expression> pieces, int pieceSize)
    {
        var type = kind.Scalar().Unsigned();
        Expression bits = Constant.Of(type, 0);
        for (int i = 0; i < pieces.Count; i++)
            bits |= pieces[i].ConvertTo(type) << (i * pieceSize * 8);
        return FromBits(kind, bits);
    }

    /// <summary>A primitive's bits as UInt32 or UInt64, with zeros above its width.</summary>
    public static Expression ToBits(Primitive kind, Expression value) => kind switch
    {
        Primitive.Boolean => Ops.Select(value, 1u, 0u),
        Primitive.SByte => value.ConvertTo(ScalarType.UInt32) & 0xFF,
        Primitive.Int16 => value.ConvertTo(ScalarType.UInt32) & 0xFFFF,
        _ => value.BitcastTo(value.Type.Unsigned()),
    };

    /// <summary>Bytes of a primitive, as UInt32 or UInt64.</summary>
    public static Expression Piece(Primitive kind, Expression value, int offset, int size)
    {
        var bits = ToBits(kind, value);
        if (size == kind.Storage().Size())
            return bits;
        var word = (bits >> (offset * 8)).ConvertTo(ScalarType.UInt32);
        return size == 4 ? word : word & ((1 << (size * 8)) - 1);
    }

    private static Expression FromBits(Primitive kind, Expression bits) => kind switch
    {
        Primitive.Boolean => bits.NotEqualTo(0),
        Primitive.SByte or Primitive.Int16 => Casts.Wrap(kind, bits.ConvertTo(ScalarType.Int32)),
        _ => bits.BitcastTo(kind.Scalar()),
    };
}
