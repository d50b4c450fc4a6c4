using System.Diagnostics;

namespace KernelDsl.Benchmarks.StartUp;

/// <summary>From the start of a process to the line with its first kernel's result.</summary>
internal sealed class StartUpSuite : Suite
{
    private const string Peer = "ILGPU on its CPU accelerator";
    private const int Rounds = 9;

    public override string Name => "startup";

    public override void Run(Table table)
    {
        table.Row("Process start to the first result, Cpu", Peer, 0.6, () => Compare("cpu"));
        table.Row("The same with Device.Default, which first looks for a GPU", Peer, null, () => Compare("default"));
    }

    private static Times Compare(string ours)
    {
        var rounds = Enumerable.Range(0, Rounds).Select(_ => (Ours: SecondsToResult(ours), Peer: SecondsToResult("ilgpu"))).ToList();
        return new Times(Timing.Median(rounds.Select(round => round.Ours)), Timing.Median(rounds.Select(round => round.Peer)));
    }

    private static double SecondsToResult(string library)
    {
        var own = new DirectoryInfo(AppContext.BaseDirectory);
        string program = Path.Combine(own.FullName, "..", "..", "FirstKernel", own.Name, "FirstKernel.dll");
        var start = new ProcessStartInfo("dotnet", [program, library]) { RedirectStandardOutput = true };
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        string? line = process.StandardOutput.ReadLine();
        double seconds = clock.Elapsed.TotalSeconds;
        process.Kill();
        process.WaitForExit();
        return line == "2047" ? seconds : throw new WrongResultException($"{library} printed '{line}', not 2047.");
    }
}
