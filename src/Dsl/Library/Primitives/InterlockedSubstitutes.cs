using KernelDsl.Embedding;

namespace KernelDsl.Library;

/// <summary>Interlocked on the device's atomic operations. Unlike .NET's, they order no other access to memory.</summary>
[ShaderSubstitutes(typeof(Interlocked))]
internal static class InterlockedSubstitutes
{
    // Interlocked's Add gives the value after, and Atomic's the value before.
    public static int Add(ref int location, int value) => Atomic.Add(ref location, value) + value;

    public static uint Add(ref uint location, uint value) => Atomic.Add(ref location, value) + value;

    public static long Add(ref long location, long value) => Atomic.Add(ref location, value) + value;

    public static ulong Add(ref ulong location, ulong value) => Atomic.Add(ref location, value) + value;

    public static int Increment(ref int location) => Add(ref location, 1);

    public static uint Increment(ref uint location) => Add(ref location, 1);

    public static long Increment(ref long location) => Add(ref location, 1);

    public static ulong Increment(ref ulong location) => Add(ref location, 1);

    public static int Decrement(ref int location) => Add(ref location, -1);

    public static uint Decrement(ref uint location) => Add(ref location, uint.MaxValue);

    public static long Decrement(ref long location) => Add(ref location, -1);

    public static ulong Decrement(ref ulong location) => Add(ref location, ulong.MaxValue);

    public static int And(ref int location, int value) => Atomic.And(ref location, value);

    public static uint And(ref uint location, uint value) => Atomic.And(ref location, value);

    public static long And(ref long location, long value) => Atomic.And(ref location, value);

    public static ulong And(ref ulong location, ulong value) => Atomic.And(ref location, value);

    public static int Or(ref int location, int value) => Atomic.Or(ref location, value);

    public static uint Or(ref uint location, uint value) => Atomic.Or(ref location, value);

    public static long Or(ref long location, long value) => Atomic.Or(ref location, value);

    public static ulong Or(ref ulong location, ulong value) => Atomic.Or(ref location, value);

    public static long Read(ref long location) => Atomic.Or(ref location, 0);

    public static ulong Read(ref ulong location) => Atomic.Or(ref location, 0);

    public static int Exchange(ref int location, int value) => Atomic.Exchange(ref location, value);

    public static uint Exchange(ref uint location, uint value) => Atomic.Exchange(ref location, value);

    public static long Exchange(ref long location, long value) => Atomic.Exchange(ref location, value);

    public static ulong Exchange(ref ulong location, ulong value) => Atomic.Exchange(ref location, value);

    public static float Exchange(ref float location, float value) => Atomic.Exchange(ref location, value);

    public static double Exchange(ref double location, double value) => Atomic.Exchange(ref location, value);

    public static int CompareExchange(ref int location, int value, int comparand) =>
        Atomic.CompareExchange(ref location, value, comparand);

    public static uint CompareExchange(ref uint location, uint value, uint comparand) =>
        Atomic.CompareExchange(ref location, value, comparand);

    public static long CompareExchange(ref long location, long value, long comparand) =>
        Atomic.CompareExchange(ref location, value, comparand);

    public static ulong CompareExchange(ref ulong location, ulong value, ulong comparand) =>
        Atomic.CompareExchange(ref location, value, comparand);

    public static float CompareExchange(ref float location, float value, float comparand) =>
        Atomic.CompareExchange(ref location, value, comparand);

    public static double CompareExchange(ref double location, double value, double comparand) =>
        Atomic.CompareExchange(ref location, value, comparand);

    public static void MemoryBarrier() => Workgroup.DeviceFence();
}
