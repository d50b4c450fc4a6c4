using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Gpu;

/// <summary>Builds the code for one tile of a <see cref="StockhamSchedule"/>.</summary>
internal sealed class TileCode(PassCode pass, StockhamSchedule schedule)
{
    private readonly SharedMemory shared = new("lines", pass.Real, schedule.SharedBytes / pass.Real.Size());

    public void Emit(Position tile)
    {
        for (int p = 0; p < schedule.Phases.Count; p++)
        {
            var phase = schedule.Phases[p];
            pass.Code.Comment(string.Join(", then ", phase.Steps.Select(step =>
                FormattableString.Invariant($"{step.Stage.Name} {step.Stage.Length}") + (step.Radix > 1 ? FormattableString.Invariant($", radix {step.Radix}") : ""))));
            int turns = StockhamSchedule.Values(phase, schedule.Lines, schedule.WorkgroupSize) / phase.Radix;
            Seat[] seats = [.. Enumerable.Range(0, turns).Select(turn => SeatOf(tile, phase, turn))];
            bool isLast = p == schedule.Phases.Count - 1, mustWait = p > 0 && !isLast && !WritesWhereItReads(p);

            // Each thread reads the inputs of all its butterflies before any thread writes, so one array is enough.
            var inputs = mustWait || turns > 1 ? seats.Select(seat => pass.Where(seat.IsActive, phase.Radix, j => Read(p, seat, j))).ToArray() : null;
            if (mustWait)
                pass.Code.Barrier();
            foreach (var (turn, seat) in seats.Index())
                pass.Code.If(seat.IsActive, () => Run(p, 0, seat, j => inputs?[turn][j] ?? Read(p, seat, j)));
            if (!isLast)
                pass.Code.Barrier();
        }
    }

    private bool WritesWhereItReads(int p) =>
        schedule.Phases[p].Steps is [{ BeginsStage: false }, { EndsStage: false }] && schedule.Layouts[p - 1] == schedule.Layouts[p];

    // Neighbouring threads take neighbouring addresses: along a row, or across columns.
    private Seat SeatOf(Position tile, Phase phase, int turn)
    {
        int lines = schedule.Lines, total = pass.Pass.Lines.Total;
        var dealt = Position.Below(schedule.WorkgroupSize, KernelBuilder.LocalId()) + turn * schedule.WorkgroupSize;
        var task = dealt.Within(0, lines * phase.Count);
        var slot = pass.Name("slot", phase.AlongRows ? task / phase.Count : task % lines);
        var index = pass.Name("butterfly", phase.AlongRows ? task % phase.Count : task / lines);
        var flat = pass.Name("line", tile * lines + slot);
        var line = pass.Pass.Lines.At(flat.Within(0, total));
        return new(
            slot, index, pass.Name("hasWork", dealt.IsBelow(lines * phase.Count)) & pass.Name("exists", flat.IsBelow(total)),
            new(pass.Name("outer", line.Outer), pass.Name("block", line.Block), pass.Name("done", line.Done), pass.Name("inner", line.Inner)));
    }

    private void Run(int p, int s, Seat seat, Func<int, ComplexValue> input)
    {
        var steps = schedule.Phases[p].Steps;
        if (s == steps.Count - 1)
        {
            Transform(steps[s], seat, input, (k, value) => Write(p, seat, k, value));
            return;
        }

        var (step, handed) = (steps[s], new ComplexValue[steps[s].Radix]);
        Transform(step, seat, input, (k, value) =>
            handed[k] = pass.Capture(keep => step.Stage.Output(pass, seat.Line, seat.Index + k * step.Count, value, (_, mapped) => keep(mapped))));
        Run(p, s + 1, seat, j => steps[s + 1].Stage.Input(pass, seat.Line, seat.Index + j * step.Count, _ => handed[j]));
    }

    private void Transform(Step step, Seat seat, Func<int, ComplexValue> input, Action<int, ComplexValue> output)
    {
        var (radix, done) = (step.Radix, step.Done);
        var twiddles = Table.Of($"stockham {done} {radix}", (radix - 1) * done, i => UnitRoots.Of((i / done + 1) * (i % done), done * radix));
        ComplexValue Turned(int j, ComplexValue value) =>
            j == 0 || done == 1 ? value : value * pass.LoadOnce(twiddles, seat.Index % done + (j - 1) * done);
        if (step.IsMirrored)
            Butterfly.Emit(radix, input, (k, value) => output(k, Turned(k, value)));
        else
            Butterfly.Emit(radix, j => Turned(j, input(j)), output);
    }

    private ComplexValue Read(int p, Seat seat, int j)
    {
        var step = schedule.Phases[p].Steps[0];
        ComplexValue Shared(Position at) => pass.Complex(pass.Code.LoadRecord("s", pass.At(shared, at, 2), 2));
        return !step.BeginsStage
            ? Shared(Inside(schedule.Layouts[p - 1], step, seat, j, isSorted: step.IsMirrored))
            : step.Stage.Input(pass, seat.Line, seat.Index + j * step.Count, index =>
                p == 0 ? pass.Source.Read(seat.Line, index) : Shared(schedule.Layouts[p - 1].At(seat.Slot, index)));
    }

    private void Write(int p, Seat seat, int k, ComplexValue value)
    {
        var step = schedule.Phases[p].Steps[^1];
        void Shared(Position at, ComplexValue stored) => pass.Code.StoreRecord(pass.At(shared, at, 2), pass.Parts(stored));
        if (!step.EndsStage)
        {
            Shared(Inside(schedule.Layouts[p], step, seat, k, isSorted: !step.IsMirrored), value);
            return;
        }

        step.Stage.Output(pass, seat.Line, seat.Index + k * step.Count, value, p == schedule.Layouts.Count
            ? (index, mapped) => pass.Sink.Write(seat.Line, index, mapped)
            : (index, mapped) => Shared(schedule.Layouts[p].At(seat.Slot, index), mapped));
    }

    // The place of a butterfly's value j in an exchange within a stage. The sorted side is that of the step which the layout describes.
    private static Position Inside(SharedLayout layout, Step step, Seat seat, int j, bool isSorted) => isSorted
        ? layout.At(seat.Slot, seat.Index / step.Done, j, seat.Index % step.Done)
        : layout.At(seat.Slot, seat.Index) + j * (step.Count / step.Done * layout.BlockStride);

    /// <summary>A thread's work in one turn: which of the tile's lines, and which of that line's butterflies.</summary>
    private sealed record Seat(Position Slot, Position Index, Expression IsActive, Line Line);
}
