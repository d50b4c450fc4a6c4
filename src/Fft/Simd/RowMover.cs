using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Simd;

/// <summary>
/// Moves a tile of rows between a port and an array that has a row in each lane, by transposing squares in registers.
/// A port that is not plain is reached through a strip in cache, so that its hook still sees consecutive indices in the lanes.
/// </summary>
internal sealed class RowMover(PassCode pass)
{
    private SharedMemory? strip;

    private int Lanes => pass.Code.WorkgroupSize.X;

    public static int Bytes(Pass pass, int lanes) =>
        (pass.ReadsRows && !pass.Source.IsPlain) || (pass.WritesRows && !pass.Sink.IsPlain) ? lanes * lanes * pass.ComplexBytes : 0;

    public void Read(Tile tile, LaneArray into)
    {
        var port = pass.Source.Port;
        void ReadRun(Address address, Position first, int count)
        {
            var scalars = pass.Code.LoadRecord("x", address, count * port.Scalars);
            for (int i = 0; i < count; i++)
                into.WriteVector(first + i, port.Scalars == 1 ? new(pass.Term(scalars[i])) : pass.Complex(scalars, 2 * i));
        }

        if (port.IsPlain)
        {
            pass.Code.If(tile.Exists, () =>
                Runs(port.Length, Lanes / port.Scalars, (first, count) => ReadRun(pass.Source.AddressOf(tile.Line, first), first, count)));
            return;
        }

        Runs(port.Length, Lanes, (first, count) =>
        {
            EachRow(tile, port, count, (line, address) =>
                pass.Code.StoreRecord(address, pass.Parts(pass.Source.Read(line, Along(first, count)))[..port.Scalars]));
            pass.Code.Barrier();
            var row = Position.Below(tile.Count, Ops.Min(LaneArray.Lane(pass).Value, tile.Count - 1));
            for (int i = 0, run = Lanes / port.Scalars; i < count; i += run)
                ReadRun(StripAt(row * Lanes + i, port), first + i, Math.Min(run, count - i));
            pass.Code.Barrier();
        });
    }

    public void Write(Tile tile, LaneArray from, int length)
    {
        var port = pass.Sink.Port;
        void WriteRun(Address address, Position first, int count) => pass.Code.StoreRecord(
            address, [.. Enumerable.Range(0, count).SelectMany(i => pass.Parts(from.ReadVector(first + i))[..port.Scalars])]);

        if (port.IsPlain)
        {
            pass.Code.If(tile.Exists, () =>
                Runs(length, Lanes / port.Scalars, (first, count) => WriteRun(pass.Sink.AddressOf(tile.Line, first), first, count)));
            return;
        }

        Runs(length, Lanes, (first, count) =>
        {
            for (int i = 0, run = Lanes / port.Scalars; i < count; i += run)
                WriteRun(StripAt(LaneArray.Lane(pass) * Lanes + i, port), first + i, Math.Min(run, count - i));
            pass.Code.Barrier();
            EachRow(tile, port, count, (line, address) =>
            {
                var scalars = pass.Code.LoadRecord("y", address, port.Scalars);
                pass.Sink.Write(line, Along(first, count), port.Scalars == 1 ? new(pass.Term(scalars[0])) : pass.Complex(scalars));
            });
            pass.Code.Barrier();
        });
    }

    private void Runs(int length, int run, Action<Position, int> move)
    {
        pass.Repeat("run", length / run, index => move(index * run, run));
        if (length % run > 0)
            move(length / run * run, length % run);
    }

    private Position Along(Position first, int count) => first + LaneArray.Lane(pass).Within(0, count);

    // Here the lanes run along a row, and a loop runs over the tile's rows.
    private void EachRow(Tile tile, Port port, int count, Action<Line, Address> move) => pass.Repeat("row", tile.Count, row =>
        pass.Code.If(LaneArray.Lane(pass).IsBelow(count), () => move(tile.LineAt(row), StripAt(row * Lanes + LaneArray.Lane(pass), port))));

    private Address StripAt(Position element, Port port) =>
        pass.At(strip ??= new SharedMemory("strip", pass.Real, 2 * Lanes * Lanes), element, port.Scalars);
}
