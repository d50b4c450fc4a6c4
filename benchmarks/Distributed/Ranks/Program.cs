// One rank of the mpi suite, on one thread. Rank 0 prints the figures on one line.
//     memory N               the growth of peak memory over a rank's share, for the worst rank
//     natural|transposed N   our seconds, FFTW's seconds, and the relative difference of the results
using System.Diagnostics;
using KernelDsl;
using KernelDsl.Benchmarks.Distributed;

const int Rounds = 15;

int n = int.Parse(args[1], null);
using var world = MpiWorld.Start(Backend.Cpu, new DeviceOptions { MaxThreads = 1 });
string figures = args[0] == "memory" ? Memory() : Times(isTransposed: args[0] == "transposed");
if (world.Rank == 0)
    Console.WriteLine(figures);

string Memory()
{
    long PeakAfter(int size)
    {
        using var buffer = world.Allocate<ComplexF>([size, size, size]);
        buffer.Local.Fill(1);
        DistributedFft.Forward(buffer);
        DistributedFft.Inverse(buffer);
        return Process.GetCurrentProcess().PeakWorkingSet64;
    }

    // A small transform first, so that the runtime, the compiler and MPI count as the program's own.
    long before = PeakAfter(32);
    return $"{world.AllGather(PeakAfter(n) - before).Max() / (8.0 * n * n * n / world.Size)}";
}

string Times(bool isTransposed)
{
    using DistributedBuffer<ComplexF> signal = world.Allocate<ComplexF>([n, n, n]), spectrum = world.Allocate<ComplexF>([n, n, n]);
    using var fftw = new FftwMpiPlan(n, isTransposed, signal.FirstRow, signal.RowCount);
    var random = new Random(world.Rank);
    ComplexF[] input = [.. Enumerable.Range(0, signal.Local.Length).Select(_ => new ComplexF(random.NextSingle() - 0.5f, random.NextSingle() - 0.5f))];

    var (ours, theirs) = (new List<double>(), new List<double>());
    for (int round = 0; round < Rounds; round++)
    {
        signal.Local.CopyFrom(input);
        ours.Add(Seconds(isTransposed ? () => DistributedFft.ForwardTransposed(signal, spectrum) : () => DistributedFft.Forward(signal)));
        input.CopyTo(fftw.Input);
        theirs.Add(Seconds(fftw.Execute));
    }

    var result = (isTransposed ? spectrum : signal).Local.ToArray();
    var expected = fftw.Output;
    double error = 0, size = 0;
    for (int i = 0; i < result.Length; i++)
        (error, size) = (error + (result[i] - expected[i]).MagnitudeSquared, size + expected[i].MagnitudeSquared);
    return $"{ours.Order().ElementAt(Rounds / 2)} {theirs.Order().ElementAt(Rounds / 2)} {world.AllGather(Math.Sqrt(error / size)).Aggregate(Math.Max)}";
}

// The slowest rank's time.
double Seconds(Action work)
{
    // Ranks that wait long may sleep. The second barrier starts them together.
    world.Barrier();
    world.Barrier();
    long started = Stopwatch.GetTimestamp();
    work();
    return world.AllGather(Stopwatch.GetElapsedTime(started).TotalSeconds).Max();
}
