// Solves Poisson's equation, ∇²u = f, in a periodic cube of side 2π, and compares the result with the exact solution.
//     mpiexec -n 3 dotnet Distributed.dll [points on each axis]
using KernelDsl;

const float Tolerance = 1e-4f;

int n = 64;
if (args.Length > 1 || (args is [var given] && !(int.TryParse(given, out n) && n is >= 16 and <= 2048)))
{
    Console.Error.WriteLine("Usage: [mpiexec -n RANKS] dotnet Distributed.dll [points on each axis: 16 to 2048, 64 by default]");
    return args is ["--help" or "-h"] ? 0 : 2;
}

try
{
    using var world = MpiWorld.Start();
    float error = Solve(world, n);
    if (world.Rank == 0)
    {
        Console.WriteLine($"{n}×{n}×{n} points on {world.Size} rank(s). {world}");
        Console.WriteLine($"Largest error: {error:0.00e+0}");
    }

    return error <= Tolerance ? 0 : 1;
}
catch (Exception failure) when (failure is KernelDslException or ArgumentException)
{
    Console.Error.WriteLine(failure.Message);
    return 1;
}

static float Solve(MpiWorld world, int n)
{
    using DistributedBuffer<ComplexF> field = world.Allocate<ComplexF>([n, n, n]), spectrum = world.Allocate<ComplexF>([n, n, n]);
    Buffer<ComplexF> u = field.Local, modes = spectrum.Local;
    int firstZ = field.FirstRow, firstY = spectrum.FirstRow;
    float step = MathF.Tau / n;

    world.Device.For(field.RowCount, n, n, (z, y, x) => u[z, y, x] = Source(x * step, y * step, (firstZ + z) * step));

    // Each mode is solved by itself, so the spectrum can stay as it arrives: with y as its first axis.
    DistributedFft.ForwardTransposed(field, spectrum);
    world.Device.For(spectrum.RowCount, n, n, (y, z, x) =>
    {
        int squared = WaveNumberSquared(x, n) + WaveNumberSquared(firstY + y, n) + WaveNumberSquared(z, n);
        modes[y, z, x] *= squared == 0 ? 0f : -1f / squared;
    });
    DistributedFft.InverseTransposed(spectrum, field);

    return DistributedReduce.Max(world, u.Length, i => (u[i] - Exact(i % n * step, i / n % n * step, (firstZ + (i / n / n)) * step)).Magnitude);
}

static int WaveNumberSquared(int index, int n) => Math.Min(index, n - index) * Math.Min(index, n - index);

// Smooth and periodic, with a mean of 0, and different along each axis.
static float Exact(float x, float y, float z) => MathF.Exp(MathF.Sin(z)) * MathF.Cos(2 * y) * MathF.Sin(3 * x);

// The Laplacian of Exact.
static float Source(float x, float y, float z) => ((MathF.Cos(z) * MathF.Cos(z)) - MathF.Sin(z) - 4 - 9) * Exact(x, y, z);
