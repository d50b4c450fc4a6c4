using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>How long one step of a graph took.</summary>
/// <param name="Name">The kernel's name, or the kind of step.</param>
/// <param name="Time">From its start to its end.</param>
public sealed record StepTime(string Name, TimeSpan Time);

/// <summary>The times of one run of a <see cref="CommandGraph"/>.</summary>
public sealed class GraphProfile
{
    internal GraphProfile(List<GraphStep> steps, TimeSpan[] commandTimes)
    {
        var times = new StepTime[steps.Count];
        for (int i = 0, command = 0; i < times.Length; i++)
        {
            var time = TimeSpan.Zero;
            for (int piece = 0; piece < steps[i].Commands.Count; piece++)
                time += commandTimes[command++];
            times[i] = new StepTime(steps[i].Name, time);
            Total += time;
        }

        Steps = times;
    }

    /// <summary>In the order that they were recorded.</summary>
    public IReadOnlyList<StepTime> Steps { get; }

    /// <summary>The sum of the steps' times.</summary>
    public TimeSpan Total { get; }

    /// <summary>A table of the steps, with each one's time and share.</summary>
    public override string ToString()
    {
        int width = Steps.Select(step => step.Name.Length).Append("total".Length).Max();
        return string.Join("\n", [
            $"{"#",4}  {"step".PadRight(width)}  {"ms",10}  {"share",6}",
            .. Steps.Select((step, i) => Row(i + 1, step.Name, step.Time)),
            Row(null, "total", Total)]);

        string Row(int? number, string name, TimeSpan time) => FormattableString.Invariant(
            $"{number,4}  {name.PadRight(width)}  {time.TotalMilliseconds,10:F4}  {100.0 * time.Ticks / Math.Max(Total.Ticks, 1),5:F1}%");
    }
}
