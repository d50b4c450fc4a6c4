using System.ComponentModel;
using System.Diagnostics;

namespace KernelDsl.Benchmarks.Distributed;

/// <summary>A distributed FFT on two ranks of one thread each, on this machine. Ours and FFTW-MPI take turns in the same job.</summary>
internal sealed class MpiSuite : Suite
{
    private const string Peer = "FFTW-MPI", Work = "256×256×256 FFT on 2 ranks", Memory = $"peak memory, {Work}", Share = "a rank's share";
    private const double MostShares = 3;

    private static readonly Launcher Mpich = new("mpiexec.mpich", "-launcher fork -hosts 127.0.0.1 -iface lo", "mpich");

    // Debian's FFTW-MPI is built for Open MPI.
    private static readonly Launcher OpenMpi = new(
        "mpiexec.openmpi", "--allow-run-as-root --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo", "openmpi-bin libfftw3-mpi3");

    public override string Name => "mpi";

    public override void Run(Table table)
    {
        table.Row($"{Work}, in place", Peer, 1.2, () => Compare("natural"));
        table.Row($"{Work}, transposed", Peer, 1.2, () => Compare("transposed"));
        if (!table.Wants(Memory, Share))
            return;
        try
        {
            double shares = Mpich.Run("memory")[0];
            table.Note(Memory, Share, $"{shares:F2} shares, at most {MostShares}: {(shares <= MostShares ? "hit" : "MISS")}");
        }
        catch (PeerUnavailableException error)
        {
            table.Note(Memory, Share, $"skipped: {error.Message}");
        }
    }

    private static Times Compare(string order)
    {
        if (!System.Runtime.InteropServices.NativeLibrary.TryLoad("libfftw3f_mpi.so.3", out _))
            throw OpenMpi.Missing();
        double[] figures = OpenMpi.Run(order);
        Check.That(figures[2] < 1e-6, $"The spectrum differs from FFTW's by {figures[2]}.");
        return new Times(figures[0], figures[1]);
    }

    private sealed record Launcher(string Program, string Options, string Packages)
    {
        public PeerUnavailableException Missing() => new($"On Debian: apt-get install {Packages}");

        public double[] Run(string mode)
        {
            string[] arguments = [.. Options.Split(' '), "-n", "2", "dotnet", Path.Combine(AppContext.BaseDirectory, "FftRanks.dll"), mode, "256"];

            // Open MPI gives ranks a terminal, to which .NET would write control codes.
            var start = new ProcessStartInfo(Program, arguments)
            {
                RedirectStandardOutput = true,
                Environment = { ["UCX_TLS"] = "self,sm", ["TERM"] = "dumb" },
            };
            try
            {
                using var job = Process.Start(start)!;
                string printed = job.StandardOutput.ReadToEnd();
                job.WaitForExit();
                Check.That(job.ExitCode == 0, $"{Program} gave exit code {job.ExitCode}. {printed}");
                return Array.ConvertAll(printed.Trim().Split('\n')[^1].Split(' '), double.Parse);
            }
            catch (Win32Exception)
            {
                throw Missing();
            }
        }
    }
}
