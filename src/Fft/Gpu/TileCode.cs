using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Gpu;

/// <summary>Builds the code for one tile of a <see cref="StockhamSchedule"/>.</summary>
internal sealed class TileCode(PassCode pass, StockhamSchedule schedule)
{
    // A user's filter may be long, and a software driver is slow to compile many copies of it.
    private const int MostCopiesOfFilter = 32, MostCopiesInLoop = 12;

    private readonly SharedMemory shared = new("lines", pass.Real, schedule.SharedBytes / pass.Real.Size());

    public void Emit()
    {
        for (int p = 0; p < schedule.Phases.Count; p++)
        {
            var phase = schedule.Phases[p];
            pass.Code.Comment(string.Join(", then ", phase.Steps.Select(step =>
                FormattableString.Invariant($"{step.Stage.Name} {step.Stage.Length}")
                    + (step.Radix > 1 ? FormattableString.Invariant($", radix {step.Radix}") : ""))));
            int turns = StockhamSchedule.Values(phase, schedule.Lines, schedule.WorkgroupSize) / phase.Values;
            Seat[] seats = [.. Enumerable.Range(0, turns).Select(turn => SeatOf(phase, turn))];
            bool isLast = p == schedule.Phases.Count - 1, mustWait = p > 0 && !isLast && !WritesWhereItReads(p);

            // Each thread reads the inputs of all its butterflies before any thread writes, so one array is enough.
            var inputs = mustWait || turns > 1 ? seats.Select(seat => pass.Where(seat.IsActive, phase.Values, j => Read(p, seat, j))).ToArray() : null;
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
    private Seat SeatOf(Phase phase, int turn)
    {
        int lines = schedule.Lines, total = pass.Pass.Lines.Total;
        var dealt = Position.Below(schedule.WorkgroupSize, KernelBuilder.LocalId()) + turn * schedule.WorkgroupSize;
        var (task, count) = (dealt.Within(0, lines * phase.Count) / phase.Steps[0].Team, phase.Steps[0].Count);
        var slot = pass.Name("slot", phase.AlongRows ? task / count : task % lines);
        var index = pass.Name("butterfly", phase.AlongRows ? task % count : task / lines);
        var flat = pass.Name("line", Position.Below(schedule.Workgroups, KernelBuilder.WorkgroupId()) * lines + slot);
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
            Transform(steps[s], seat, input, (register, value) => Write(p, seat, register, value));
            return;
        }

        var (step, handed) = (steps[s], new ComplexValue[schedule.Phases[p].Values]);
        Position Element(Position register) => seat.Index + new TeamButterfly(pass, step).Output(register) * step.Count;
        ComplexValue Map(Position register, ComplexValue value) =>
            pass.Capture(keep => step.Stage.Output(pass, seat.Line, Element(register), value, (_, mapped) => keep(mapped)));
        bool loops = schedule.SparesAccesses && step.Stage.CallsFilter && handed.Length > MostCopiesOfFilter;
        Transform(step, seat, input, (register, value) => handed[register] = loops ? value : Map(register, value));
        if (loops)
            handed = MapInLoop(handed, Map);
        Run(p, s + 1, seat, register => steps[s + 1].Stage.Input(pass, seat.Line, Element(register), _ => handed[register]));
    }

    // Registers cannot be indexed, so each round maps the first few and rotates them to the end.
    private ComplexValue[] MapInLoop(ComplexValue[] values, Func<Position, ComplexValue, ComplexValue> map)
    {
        int group = Factoring.Divisors(values.Length).Last(divisor => divisor <= MostCopiesInLoop);
        Variable[] Held(ComplexValue value) => Array.ConvertAll(pass.Parts(value), part => pass.Code.Declare("held", part));
        Variable[] held = [.. values.SelectMany(Held)];
        pass.Repeat("group", values.Length / group, round =>
        {
            Variable[] mapped = [.. Enumerable.Range(0, group).SelectMany(i => Held(map(round * group + i, pass.Complex(held, 2 * i))))];
            foreach (var (variable, next) in held.Zip([.. held[mapped.Length..], .. mapped]))
                pass.Code.Assign(variable, next);
        });
        return [.. values.Select((_, i) => pass.Complex(held, 2 * i))];
    }

    private void Transform(Step step, Seat seat, Func<int, ComplexValue> input, Action<int, ComplexValue> output)
    {
        var (radix, done, butterfly) = (step.Radix, step.Done, new TeamButterfly(pass, step));
        var twiddles = Table.Of($"stockham {done} {radix}", radix * done, i => UnitRoots.Of(i / done * (i % done), done * radix));
        ComplexValue Turned(Position j, ComplexValue value) => j.Most == 0 || done == 1 ? value : value * (schedule.SparesAccesses
            ? TwiddleProduct.Of(pass, radix, done, seat.Index % done, j, TwiddleProduct.ThriftyUnit(radix / step.Team, 1))
            : pass.LoadOnce(twiddles, seat.Index % done + j * done));
        if (step.IsMirrored)
            butterfly.Emit(input, (register, value) => output(register, Turned(butterfly.Output(register), value)));
        else
            butterfly.Emit(register => Turned(butterfly.Input(register), input(register)), output);
    }

    private ComplexValue Read(int p, Seat seat, int register)
    {
        var step = schedule.Phases[p].Steps[0];
        var j = new TeamButterfly(pass, step).Input(register);
        ComplexValue Shared(Position at) => pass.Complex(pass.Code.LoadRecord("s", pass.At(shared, at, 2), 2));
        return !step.BeginsStage
            ? Shared(Inside(schedule.Layouts[p - 1], step, seat, j, isSorted: step.IsMirrored))
            : step.Stage.Input(pass, seat.Line, seat.Index + j * step.Count, index =>
                p == 0 ? pass.Source.Read(seat.Line, index) : Shared(schedule.Layouts[p - 1].At(seat.Slot, index)));
    }

    private void Write(int p, Seat seat, int register, ComplexValue value)
    {
        var step = schedule.Phases[p].Steps[^1];
        var k = new TeamButterfly(pass, step).Output(register);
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
    private static Position Inside(SharedLayout layout, Step step, Seat seat, Position j, bool isSorted) => isSorted
        ? layout.At(seat.Slot, seat.Index / step.Done, j, seat.Index % step.Done)
        : layout.At(seat.Slot, seat.Index) + j * (step.Count / step.Done * layout.BlockStride);

    /// <summary>A thread's work in one turn: which of the tile's lines, and which of that line's butterflies.</summary>
    private sealed record Seat(Position Slot, Position Index, Expression IsActive, Line Line);
}
