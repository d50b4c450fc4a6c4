using System.Globalization;
using System.Text;
using KernelDsl.Fourier;

namespace KernelDsl;

/// <summary>How a transform will run on its device. Making one compiles and allocates nothing.</summary>
public sealed class FftPlanInfo
{
    internal FftPlanInfo(Problem problem, Plan? plan)
    {
        OutputShape = Array.AsReadOnly(problem.ResultShape);
        Title = $"{problem.Operation} of {problem.Shape}" + (problem.Convolution is { } convolution
            ? $" with {convolution.KernelShape}, {convolution.Mode}"
            : $" along {problem.Axes}");
        if (plan is null)
            return;
        Passes = [.. plan.Passes.Select(entry => new FftPassInfo(entry.Pass, entry.Schedule))];
        bool mayBeInPlace = problem.Element == problem.ResultElement && problem.Shape == problem.ResultShape;
        ScratchBytes = Math.Max(plan.Apart.TotalScratchBytes, mayBeInPlace ? plan.InPlace.TotalScratchBytes : 0);
    }

    /// <summary>The shape of the result.</summary>
    public IReadOnlyList<int> OutputShape { get; }

    /// <summary>The most temporary memory that a run takes, beside its source and destination.</summary>
    public long ScratchBytes { get; }

    /// <summary>The kernel launches, in order. Each is one pass over the data.</summary>
    public IReadOnlyList<FftPassInfo> Passes { get; } = [];

    internal string Title { get; }

    /// <summary>A line for the whole, and one for each pass.</summary>
    public override string ToString()
    {
        var text = new StringBuilder().Append(CultureInfo.InvariantCulture, $"{Title}: {Passes.Count} pass{(Passes.Count == 1 ? "" : "es")}, ")
            .Append(CultureInfo.InvariantCulture, $"{ScratchBytes} bytes of scratch");
        foreach (var pass in Passes)
            text.Append("\n  ").Append(pass);
        return text.ToString();
    }
}

/// <summary>One kernel launch of a transform.</summary>
public sealed class FftPassInfo
{
    internal FftPassInfo(Pass pass, Schedule schedule)
    {
        (WorkgroupSize, Workgroups, SharedMemoryBytes) = (schedule.WorkgroupSize, schedule.Workgroups, schedule.SharedBytes);
        Radices = [.. schedule.Radices.SelectMany(radices => radices)];
        Work = pass.Describe(schedule);
    }

    /// <summary>The sizes of its butterflies, in order.</summary>
    public IReadOnlyList<int> Radices { get; }

    /// <summary>The invocations in a workgroup.</summary>
    public int WorkgroupSize { get; }

    /// <summary>How many workgroups run.</summary>
    public int Workgroups { get; }

    /// <summary>The shared memory of each workgroup. On Cpu, this is what a core keeps in its cache.</summary>
    public int SharedMemoryBytes { get; }

    internal string Work { get; }

    /// <summary>The work and its arrangement, on one line.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Work}; {Workgroups} workgroups of {WorkgroupSize}, {SharedMemoryBytes} bytes shared");
}
