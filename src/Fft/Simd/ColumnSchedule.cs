using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Simd;

/// <summary>A line for each lane. Lines that lie side by side are read and written as they are, and rows are transposed.</summary>
internal sealed record ColumnSchedule(int WorkgroupSize, int Workgroups, int SharedBytes, IReadOnlyList<int[]> Radices)
    : Schedule(WorkgroupSize, Workgroups, SharedBytes, Radices)
{
    public override string Arrangement => "a line per lane";

    public static ColumnSchedule For(Pass pass, int lanes, IReadOnlyList<int[]> radices)
    {
        var (line, work) = Vectors(pass, radices);
        int bytes = (line > 0 ? LaneArray.Bytes(line, lanes, pass.Real) : 0) + (work > 0 ? LaneArray.Bytes(work, lanes, pass.Real) : 0);
        int across = Across(pass.Lines, lanes);
        return new(lanes, pass.Lines.Total / across * Factoring.DivideUp(across, lanes), bytes + RowMover.Bytes(pass, lanes), radices);
    }

    public override void Emit(PassCode pass)
    {
        var (lineVectors, workVectors) = Vectors(pass.Pass, Radices);
        var current = lineVectors > 0 ? new LaneArray(pass, "line", lineVectors) : null;
        var other = workVectors > 0 ? new LaneArray(pass, "work", workVectors) : null;
        var tile = Locate(pass);
        var (line, stages) = (tile.Line, pass.Pass.Stages);
        var mover = new RowMover(pass, tile);
        if (pass.Pass.ReadsRows)
            mover.Read(current!);

        for (int s = 0; s < stages.Count; s++)
        {
            var stage = stages[s];
            bool fromCache = s > 0 || pass.Pass.ReadsRows, toCache = s < stages.Count - 1 || pass.Pass.WritesRows;
            var (from, to) = (current, stage.Transforms || !fromCache ? current : other);
            ComplexValue Read(Position j) => stage.Input(pass, line, j, fromCache ? from!.ReadVector : index => pass.Source.Read(line, index));
            void Write(Position k, ComplexValue value) =>
                stage.Output(pass, line, k, value, toCache ? to!.WriteVector : (index, mapped) => pass.Sink.Write(line, index, mapped));

            pass.Code.Comment(FormattableString.Invariant($"{stage.Name}, length {stage.Length}"));
            if (stage.Transforms)
            {
                new LaneTransform(pass, Radices[s], other)
                {
                    Read = Read,
                    Write = Write,
                    Reads = tile.Exists,
                    Writes = tile.Exists,
                    Gap = 1,
                    Halved = stage.IsHalved ? stage : null,
                }.Emit();
            }
            else
            {
                pass.Code.If(tile.Exists, () => pass.Repeat("k", stage.Length, k => Write(k, Read(k))));
                (current, other) = to == current ? (current, other) : (other, current);
            }
        }

        if (pass.Pass.WritesRows)
            mover.Write(current!, stages[^1].OutputLength);
    }

    // Lanes run along the nearest axis. If that would leave most idle, they run over all lines, and the compiler gathers.
    private static int Across(LineCounts lines, int lanes) => lines.Nearest > lanes / 4 ? lines.Nearest : lines.Total;

    // A stage that maps from cache to cache leaves the line in the work array, and the two change roles.
    private static (int Line, int Work) Vectors(Pass pass, IReadOnlyList<int[]> radices)
    {
        int line = pass.ReadsRows ? pass.Source.Length : 0, work = radices.Max(LaneTransform.WorkVectors);
        bool swaps = false;
        for (int s = 0; s < pass.Stages.Count; s++)
        {
            if (s == pass.Stages.Count - 1 && !pass.WritesRows)
                break;
            line = Math.Max(line, pass.Stages[s].OutputLength);
            swaps |= !pass.Stages[s].Transforms && (s > 0 || pass.ReadsRows);
        }

        return swaps ? (Math.Max(line, work), Math.Max(line, work)) : (line, work);
    }

    private Tile Locate(PassCode pass)
    {
        var lines = pass.Pass.Lines;
        int across = Across(lines, WorkgroupSize), tiles = Factoring.DivideUp(across, WorkgroupSize);
        var group = Position.Below(Workgroups, KernelBuilder.WorkgroupId());
        var (far, first) = (pass.Name("far", group / tiles), pass.Name("firstLine", group % tiles * WorkgroupSize));
        Line LineAt(Position near) => across == lines.Nearest ? lines.At(far, near.Within(0, across)) : lines.At(near.Within(0, across));
        var own = pass.Name("line", first + LaneArray.Lane(pass));
        return new(LineAt(own), pass.Name("exists", own.IsBelow(across)), first, across, LineAt);
    }
}

/// <summary>The lines of one workgroup, which are those from <paramref name="First"/> among <paramref name="Count"/> side by side.</summary>
/// <param name="Line">The lane's own.</param>
/// <param name="Exists">False in the lanes past the last line.</param>
/// <param name="First">The place of lane 0.</param>
/// <param name="Count">The number of places.</param>
/// <param name="LineAt">The line at a place.</param>
internal sealed record Tile(Line Line, Expression Exists, Position First, int Count, Func<Position, Line> LineAt);
