using System.Diagnostics;
using System.Runtime.Intrinsics;

namespace KernelDsl.Benchmarks.Fourier;

/// <summary>The nine shapes with AVX-512 switched off. The runtime reads that switch when it starts, so they run in a process of their own.</summary>
internal sealed class NarrowVectorSuite : Suite
{
    private const string Rows = "complex float";

    public override string Name => "fft-avx2";

    public override void Run(Table table)
    {
        if (!table.Wants(Rows, FftwComparisons.Peer))
            return;
        if (!Vector512.IsHardwareAccelerated)
        {
            table.Note(Rows, FftwComparisons.Peer, "skipped: AVX-512 is not in use here, so the fft suite gives these figures.");
            return;
        }

        table.Note(Rows, FftwComparisons.Peer, "the table below, run with DOTNET_EnableAVX512=0");
        var start = new ProcessStartInfo("dotnet", [typeof(Suite).Assembly.Location, new FftSuite().Name, Rows]);
        start.Environment["DOTNET_EnableAVX512"] = "0";
        using var process = Process.Start(start)!;
        process.WaitForExit();
        if (process.ExitCode != 0)
            table.Row(Rows, FftwComparisons.Peer, null, () => throw new WrongResultException($"The run ended with code {process.ExitCode}."));
    }
}
