using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Simd;

namespace KernelDsl.Backends.Cpu;

/// <summary>
/// The copies of a launch's tallies (see <see cref="Tally"/>). Thread 0 uses the buffers themselves.
/// Each other thread has a launch block of its own, which points to copies that follow it.
/// </summary>
internal sealed unsafe class TallyCopies(int threads) : IDisposable
{
    // Tallies up to this size are always worth copying, and larger ones if there are several invocations for each element of a copy.
    private const long SmallBytes = 8192, MostBytes = 16 << 20;

    private readonly HostMemory?[] blocks = new HostMemory?[threads];
    private readonly List<Entry> entries = [];
    private long launchBytes, totalBytes;

    public bool AreInUse { get; private set; }

    /// <summary>Decides whether this launch gives threads their own copies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(CpuKernel kernel, ReadOnlySpan<MemoryRange> buffers, Int3 workgroups) =>
        AreInUse = kernel.Usual.Tallies.Count > 0 && Plan(kernel, buffers, workgroups);

    public nint LaunchBlockOf(int thread) => blocks[thread]!.HostAddress;

    public void Copy(int team, nint launch)
    {
        for (int thread = 1; AreInUse && thread < team; thread++)
        {
            nint block = HostMemory.Reserve(ref blocks[thread], totalBytes);
            NativeMemory.Copy((void*)launch, (void*)block, (nuint)launchBytes);
            foreach (var entry in entries)
            {
                nint copy = entry.AddressIn(block) = block + (nint)entry.Offset;
                if (entry.Tally.Type.IsWide())
                    new Span<ulong>((void*)copy, entry.Length).Fill(entry.Tally.Identity);
                else
                    new Span<uint>((void*)copy, entry.Length).Fill((uint)entry.Tally.Identity);
            }
        }
    }

    public void Combine(int team, nint launch)
    {
        for (int thread = 1; AreInUse && thread < team; thread++)
        {
            foreach (var entry in entries)
            {
                delegate*<Entry, nint, nint, void> combine = entry.Tally.Type switch
                {
                    ScalarType.Int32 => &Combine<int>,
                    ScalarType.UInt32 => &Combine<uint>,
                    ScalarType.Int64 => &Combine<long>,
                    _ => &Combine<ulong>,
                };
                combine(entry, entry.AddressIn(launch), entry.AddressIn(LaunchBlockOf(thread)));
            }
        }
    }

    public void Dispose()
    {
        foreach (var block in blocks)
            block?.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine<T>(Entry entry, nint total, nint copy)
        where T : unmanaged, IBinaryInteger<T>
    {
        var op = entry.Tally.Operator;
        for (T* into = (T*)total, from = (T*)copy, end = from + entry.Length; from < end; into++, from++)
        {
            *into = op switch
            {
                BinaryOperator.Add => *into + *from,
                BinaryOperator.Min => T.Min(*into, *from),
                BinaryOperator.Max => T.Max(*into, *from),
                BinaryOperator.And => *into & *from,
                BinaryOperator.Or => *into | *from,
                _ => *into ^ *from,
            };
        }
    }

    private static long RoundUp(long bytes) => (bytes + Frame.Alignment - 1) & -Frame.Alignment;

    private bool Plan(CpuKernel kernel, ReadOnlySpan<MemoryRange> buffers, Int3 workgroups)
    {
        entries.Clear();
        launchBytes = kernel.ArgumentsOffset + kernel.Source.Kernel.ArgumentBytes;
        totalBytes = RoundUp(launchBytes);
        var tallies = kernel.Usual.Tallies;
        for (int i = 0; i < tallies.Count; i++)
        {
            int binding = tallies[i].Buffer.Binding;
            for (int other = 0; other < buffers.Length; other++)
            {
                if (other != binding && buffers[other].Overlaps(buffers[binding]))
                    return false;
            }

            entries.Add(new Entry(tallies[i], totalBytes, (int)(buffers[binding].Size / tallies[i].Type.Size())));
            totalBytes += RoundUp(buffers[binding].Size);
        }

        double invocations = (double)workgroups.X * workgroups.Y * workgroups.Z * kernel.Size.Product;
        return totalBytes - launchBytes <= Math.Clamp(2 * invocations / threads, SmallBytes, MostBytes);
    }

    private readonly record struct Entry(Tally Tally, long Offset, int Length)
    {
        public ref nint AddressIn(nint launch) => ref *(nint*)(launch + Frame.BuffersOffset + 8 * Tally.Buffer.Binding);
    }
}
