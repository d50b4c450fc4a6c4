namespace KernelDsl.Fourier.Gpu;

/// <summary>The steps that a thread takes in its registers, between two exchanges through shared memory.</summary>
/// <param name="Steps">All have the same radix and count.</param>
/// <param name="AlongRows">Neighbouring threads take neighbouring butterflies of a line. Otherwise they take neighbouring lines.</param>
internal sealed record Phase(IReadOnlyList<Step> Steps, bool AlongRows)
{
    /// <summary>The values of a butterfly that one thread holds.</summary>
    public int Values => Steps[0].Radix / Steps[0].Team;

    /// <summary>The threads that a line has work for.</summary>
    public int Count => Steps[0].Count * Steps[0].Team;

    /// <param name="pass">The work.</param>
    /// <param name="radices">For each stage. A stage of the same length as the one before has the same.</param>
    /// <param name="copiesIn">Rows go to shared memory as they lie, before the first stage reads them.</param>
    /// <param name="copiesOut">Rows are gathered in shared memory, and written in order.</param>
    public static List<Phase> Of(Pass pass, IReadOnlyList<int[]> radices, bool copiesIn = false, bool copiesOut = false)
    {
        var phases = new List<List<Step>>();
        for (int s = 0; s < pass.Stages.Count; s++)
        {
            var (stage, before) = (pass.Stages[s], s > 0 ? phases[^1][^1] : null);
            bool takesOver = stage is { Transforms: true, ReadsOwnIndex: true }
                && before?.Stage is { Transforms: true, WritesOwnIndex: true } previous && previous.Length == stage.Length;
            var steps = StepsOf(stage, stage.Transforms ? radices[s] : [1], takesOver && !before!.IsMirrored);
            if (takesOver)
                phases[^1].Add(steps[0]);
            phases.AddRange(steps.Skip(takesOver ? 1 : 0).Select(step => new List<Step> { step }));
        }

        if (copiesIn)
            phases.Insert(0, Copy(pass.Source.Length));
        if (copiesOut)
            phases.Add(Copy(pass.Stages[^1].OutputLength));
        return [.. phases.Select((steps, p) => new Phase(steps, p > 0 && p == phases.Count - 1 ? pass.WritesRows : pass.ReadsRows))];
    }

    public Phase InTeamsOf(int team) => this with { Steps = [.. Steps.Select(step => step with { Team = team })] };

    /// <summary>The same, but with neighbouring outputs in one thread where a team's lanes would otherwise take turns.</summary>
    public Phase EndingInPairs() => Steps[^1] is { Team: > 1, Count: 1, IsMirrored: false } last && Values % 2 == 0
        ? this with { Steps = [.. Steps.SkipLast(1), last with { PairsOutputs = true }] }
        : this;

    private static List<Step> Copy(int length) => StepsOf(new Stage("copy", length, Transforms: false), [1], isMirrored: false);

    private static List<Step> StepsOf(Stage stage, int[] radices, bool isMirrored)
    {
        List<Step> steps = [.. radices.Select((radix, r) => new Step(stage, radix, Factoring.Product(radices.AsSpan(0, r)), isMirrored))];
        if (isMirrored)
            steps.Reverse();
        return steps;
    }
}
