using System.Numerics;
using System.Runtime.InteropServices;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Reductions;

/// <summary>A pass's sizes as its kernel sees them. The reducer's parameters follow them in the argument block.</summary>
internal sealed class PassArguments
{
    public const int Bytes = 8 * sizeof(int);

    public PassArguments(KernelBuilder code, Reducer reducer)
    {
        Slab = code.Argument("slab", ScalarType.Int32);
        Width = code.Argument("width", ScalarType.Int32);
        TeamShift = code.Argument("teamShift", ScalarType.Int32);
        Rows = code.Argument("rows", ScalarType.Int32);
        Leftover = code.Argument("leftover", ScalarType.Int32);
        ChunkRows = code.Argument("chunkRows", ScalarType.Int32);
        Chunks = code.Argument("chunks", ScalarType.Int32);
        Outputs = code.Argument("outputs", ScalarType.Int32);
        code.ReserveArguments(reducer.ParameterBytes, 8);
    }

    public Expression Slab { get; }

    public Expression Width { get; }

    /// <summary>The logarithm of a team's width.</summary>
    public Expression TeamShift { get; }

    /// <summary>The whole rows in a slab.</summary>
    public Expression Rows { get; }

    /// <summary>The elements of the partial row after them.</summary>
    public Expression Leftover { get; }

    public Expression ChunkRows { get; }

    public Expression Chunks { get; }

    public Expression Outputs { get; }

    public static int SizeWith(Reducer reducer) => Bytes + ((reducer.ParameterBytes + 3) / 4 * 4);

    public static void Write(in Pass pass, Span<byte> block) => MemoryMarshal.AsBytes(
        [pass.Slab, pass.Width, BitOperations.Log2((uint)pass.Width), pass.Rows, pass.Slab % pass.Width, pass.ChunkRows, pass.Chunks, pass.Outputs])
        .CopyTo(block);
}
