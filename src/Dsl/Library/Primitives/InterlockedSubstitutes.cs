using System.Numerics;
using KernelDsl.Codegen.Portable;
using KernelDsl.Embedding;

namespace KernelDsl.Library;

/// <summary>Interlocked on the device's atomic operations. Unlike .NET's, they order no other access to memory.</summary>
[ShaderSubstitutes(typeof(Interlocked), Over = [typeof(int), typeof(uint), typeof(long), typeof(ulong), typeof(float), typeof(double)])]
internal static class InterlockedSubstitutes<T>
    where T : unmanaged, IBinaryNumber<T>
{
    // Interlocked's Add gives the value after; all of Atomic's operations give the value before.
    public static T Add(ref T location, T value) => Atomic.Add(ref location, value) + value;

    public static T Increment(ref T location) => Add(ref location, T.One);

    public static T Decrement(ref T location) => Add(ref location, -T.One);

    public static T And(ref T location, T value) => Atomic.And(ref location, value);

    public static T Or(ref T location, T value) => Atomic.Or(ref location, value);

    public static T Read(ref T location) => Atomic.Or(ref location, default);

    public static T Exchange(ref T location, T value) => Atomic.Exchange(ref location, value);

    public static T CompareExchange(ref T location, T value, T comparand) => Atomic.CompareExchange(ref location, value, comparand);
}
