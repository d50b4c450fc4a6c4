using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Gpu;

/// <summary>
/// Several threads for each line, and several lines for each workgroup. Butterflies run in registers, in Stockham's self-sorting order,
/// and exchange values through one array of shared memory. The first reads global memory and the last writes it.
/// </summary>
internal sealed record StockhamSchedule(int Lines, int Threads, int Workgroups, int SharedBytes, IReadOnlyList<int[]> Radices)
    : Schedule(Lines * Threads, Workgroups, SharedBytes, Radices)
{
    public override string Arrangement => FormattableString.Invariant($"{Lines} lines of {Threads} threads");

    public static int Bytes(Pass pass, int lines, IReadOnlyList<int[]> radices) =>
        radices is [{ Length: <= 1 }] ? 0 : SharedLines.Elements(pass, lines) * pass.ComplexBytes;

    public override void Emit(PassCode pass)
    {
        var shared = new SharedLines(pass, Lines);
        var stages = pass.Pass.Stages;
        var reading = Seat(pass, pass.Pass.ReadsRows);
        var writing = pass.Pass.WritesRows == pass.Pass.ReadsRows ? reading : Seat(pass, pass.Pass.WritesRows);
        for (int s = 0; s < stages.Count; s++)
        {
            var stage = stages[s];
            pass.Code.Comment(FormattableString.Invariant($"{stage.Name}, length {stage.Length}"));
            int[] radices = stage.Transforms ? Radices[s] : [1];
            for (int step = 0, done = 1; step < radices.Length; done *= radices[step++])
            {
                bool fromGlobal = s == 0 && step == 0, toGlobal = s == stages.Count - 1 && step == radices.Length - 1;
                var seat = toGlobal && !fromGlobal ? writing : reading;
                Reader load = fromGlobal ? index => pass.Source.Read(seat.Line, index) : index => shared.Read(seat.Slot, index);
                Writer store = toGlobal ? (index, value) => pass.Sink.Write(seat.Line, index, value) : (index, value) => shared.Write(seat.Slot, index, value);
                Step(
                    pass, seat, stage.Length, radices[step], done, overwritesInput: !fromGlobal && !toGlobal,
                    step == 0 ? index => stage.Input(pass, seat.Line, index, load) : load,
                    step == radices.Length - 1 ? (index, value) => stage.Output(pass, seat.Line, index, value, store) : store);
                if (!toGlobal)
                    pass.Code.Barrier();
            }
        }
    }

    // Each thread reads the inputs of all its butterflies before any thread writes, so one array is enough.
    private void Step(PassCode pass, Seat seat, int length, int radix, int done, bool overwritesInput, Reader read, Writer write)
    {
        int count = length / radix, turns = Factoring.DivideUp(count, Threads);
        var twiddles = Table.Of($"stockham {done} {radix}", (radix - 1) * done, i => UnitRoots.Of((i / done + 1) * (i % done), done * radix));
        Position Index(int turn) => (seat.Thread + turn * Threads).Within(0, count);
        Expression Active(int turn) => seat.Exists & (seat.Thread + turn * Threads).IsBelow(count);
        var inputs = new ComplexValue[turns][];
        for (int turn = 0; turn < turns; turn++)
            inputs[turn] = pass.Where(Active(turn), radix, j => read(Index(turn) + j * count));
        if (overwritesInput)
            pass.Code.Barrier();

        for (int turn = 0; turn < turns; turn++)
        {
            pass.Code.If(Active(turn), () =>
            {
                var within = pass.Name("within", Index(turn) % done);
                var first = pass.Name("first", Index(turn) / done * (done * radix) + within);
                Butterfly.Emit(
                    radix,
                    j => j == 0 || done == 1 ? inputs[turn][j] : inputs[turn][j] * pass.Load(twiddles, within + (j - 1) * done),
                    (k, value) => write(first + k * done, value));
            });
        }
    }

    // Neighbouring threads take neighbouring addresses: along a row, or across columns.
    private Seat Seat(PassCode pass, bool alongRows)
    {
        var local = Position.Below(WorkgroupSize, KernelBuilder.LocalId());
        var slot = pass.Name("slot", alongRows ? local / Threads : local % Lines);
        var flat = pass.Name("line", Position.Below(Workgroups, KernelBuilder.WorkgroupId()) * Lines + slot);
        int total = pass.Pass.Lines.Total;
        var line = pass.Pass.Lines.At(flat.Within(0, total));
        return new(
            slot, pass.Name("thread", alongRows ? local % Threads : local / Lines), pass.Name("exists", flat.IsBelow(total)),
            new(pass.Name("outer", line.Outer), pass.Name("block", line.Block), pass.Name("done", line.Done), pass.Name("inner", line.Inner)));
    }
}

/// <summary>A thread's place: which of the workgroup's lines it serves, and which of that line's threads it is.</summary>
internal sealed record Seat(Position Slot, Position Thread, Expression Exists, Line Line);
