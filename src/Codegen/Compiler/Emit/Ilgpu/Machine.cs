using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.IR.Intrinsics;

namespace KernelDsl.Codegen.Emit.Ilgpu;

internal enum Axis { X, Y, Z }

/// <summary>Where an address points.</summary>
internal enum Space { Global, Shared, Local, VolatileGlobal }

[StructLayout(LayoutKind.Sequential)]
internal struct Pair<T>(T x, T y)
{
    public T X = x, Y = y;
}

[StructLayout(LayoutKind.Sequential)]
internal struct Quad<T>(T x, T y, T z, T w)
{
    public T X = x, Y = y, Z = z, W = w;
}

/// <summary>Memory, thread numbers and cooperation, as calls that ILGPU cannot see into. An address is a plain number.</summary>
internal static unsafe class Machine
{
    [ThreadStatic]
    private static long[]? privateWords;

    [ThreadStatic]
    private static uint[]? ballotCell;

    // On the CPU these hold however the launch was cut into ILGPU's groups, so that kernels which do not cooperate need no threads.
    [IntrinsicImplementation, Ptx("mov.u32 $r, %tid.$0")]
    public static int LocalId(Axis axis, int size) => Along(axis, Grid.GlobalIndex) % size;

    [IntrinsicImplementation, Ptx("mov.u32 $r, %ctaid.$0")]
    public static int WorkgroupId(Axis axis, int size) => Along(axis, Grid.GlobalIndex) / size;

    [IntrinsicImplementation, Ptx("mov.u32 $r, %nctaid.$0")]
    public static int WorkgroupCount(Axis axis, int size) => Along(axis, Grid.Dimension) * Along(axis, Group.Dimension) / size;

    [IntrinsicImplementation, Ptx("cvta.to.global.u64")]
    public static long GlobalAddress(long pointer) => pointer;

    [IntrinsicImplementation, Ptx("mov.u64 $r, " + PtxModule.TablesName)]
    public static long TableAddress(long hostAddress) => hostAddress;

    [IntrinsicImplementation, Ptx(".shared .align 16 .b8 shared_arrays[$0]; mov.u64 $r, shared_arrays")]
    public static long SharedAddress(int bytes) => (long)Unsafe.AsPointer(ref SharedMemory.Allocate<long>(bytes / sizeof(long))[0]);

    [IntrinsicImplementation, Ptx(".local .align 16 .b8 private_arrays[$0]; mov.u64 $r, private_arrays")]
    public static long PrivateAddress(int bytes)
    {
        if (privateWords is null || privateWords.Length < bytes / sizeof(long))
            privateWords = GC.AllocateUninitializedArray<long>(bytes / sizeof(long), pinned: true);
        return (long)Unsafe.AsPointer(ref privateWords[0]);
    }

    [IntrinsicImplementation, Ptx("ld.$0.$t $r, [$1]")]
    public static TResult Load<T, TResult>(Space space, long address)
        where T : unmanaged, INumber<T>
        where TResult : INumber<TResult> => TResult.CreateTruncating(*(T*)address);

    [IntrinsicImplementation, Ptx("ld.$0.v2.$t $r, [$1]")]
    public static Pair<T> LoadPair<T>(Space space, long address)
        where T : unmanaged => *(Pair<T>*)address;

    [IntrinsicImplementation, Ptx("ld.$0.v4.$t $r, [$1]")]
    public static Quad<T> LoadQuad<T>(Space space, long address)
        where T : unmanaged => *(Quad<T>*)address;

    [IntrinsicImplementation, Ptx("st.$0.$t [$1], $2")]
    public static void Store<T, TValue>(Space space, long address, TValue value)
        where T : unmanaged, INumber<T>
        where TValue : INumber<TValue> => *(T*)address = T.CreateTruncating(value);

    [IntrinsicImplementation, Ptx("st.$0.v2.$t [$1], {$2, $3}")]
    public static void StorePair<T>(Space space, long address, T x, T y)
        where T : unmanaged => *(Pair<T>*)address = new(x, y);

    [IntrinsicImplementation, Ptx("st.$0.v4.$t [$1], {$2, $3, $4, $5}")]
    public static void StoreQuad<T>(Space space, long address, T x, T y, T z, T w)
        where T : unmanaged => *(Quad<T>*)address = new(x, y, z, w);

    [IntrinsicImplementation, Ptx("atom.$0.add.$u $r, [$1], $2")]
    public static T AtomicAdd<T>(Space space, long address, T value)
        where T : unmanaged, INumber<T> => Update(address, value, static (a, b) => a + b);

    [IntrinsicImplementation, Ptx("atom.$0.min.$t $r, [$1], $2")]
    public static T AtomicMin<T>(Space space, long address, T value)
        where T : unmanaged, INumber<T> => Update(address, value, T.Min);

    [IntrinsicImplementation, Ptx("atom.$0.max.$t $r, [$1], $2")]
    public static T AtomicMax<T>(Space space, long address, T value)
        where T : unmanaged, INumber<T> => Update(address, value, T.Max);

    [IntrinsicImplementation, Ptx("atom.$0.and.$b $r, [$1], $2")]
    public static T AtomicAnd<T>(Space space, long address, T value)
        where T : unmanaged, IBinaryInteger<T> => Update(address, value, static (a, b) => a & b);

    [IntrinsicImplementation, Ptx("atom.$0.or.$b $r, [$1], $2")]
    public static T AtomicOr<T>(Space space, long address, T value)
        where T : unmanaged, IBinaryInteger<T> => Update(address, value, static (a, b) => a | b);

    [IntrinsicImplementation, Ptx("atom.$0.xor.$b $r, [$1], $2")]
    public static T AtomicXor<T>(Space space, long address, T value)
        where T : unmanaged, IBinaryInteger<T> => Update(address, value, static (a, b) => a ^ b);

    [IntrinsicImplementation, Ptx("atom.$0.exch.$b $r, [$1], $2")]
    public static T AtomicExchange<T>(Space space, long address, T value)
        where T : unmanaged => Update(address, value, static (_, b) => b);

    [IntrinsicImplementation, Ptx("atom.$0.cas.$b $r, [$1], $3, $2")]
    public static T AtomicCompareExchange<T>(Space space, long address, T value, T comparand)
        where T : unmanaged => sizeof(T) == sizeof(int)
            ? Unsafe.BitCast<int, T>(Interlocked.CompareExchange(ref *(int*)address, *(int*)&value, *(int*)&comparand))
            : Unsafe.BitCast<long, T>(Interlocked.CompareExchange(ref *(long*)address, *(long*)&value, *(long*)&comparand));

    [IntrinsicImplementation, Ptx("bar.sync 0")]
    public static void Barrier() => Group.Barrier();

    [IntrinsicImplementation, Ptx("membar.cta")]
    public static void WorkgroupFence() => Interlocked.MemoryBarrier();

    [IntrinsicImplementation, Ptx("membar.gl")]
    public static void DeviceFence() => Interlocked.MemoryBarrier();

    [IntrinsicImplementation, Ptx("shfl.sync.idx.b32 $r, $0, $1, 31, 0xFFFFFFFF")]
    public static uint Shuffle(uint value, int lane) => Warp.Shuffle(value, lane);

    [IntrinsicImplementation, Ptx("vote.sync.ballot.b32 $r, $0, 0xFFFFFFFF")]
    public static uint Ballot(bool value)
    {
        // The warp votes in its first lane's cell.
        ballotCell ??= GC.AllocateArray<uint>(1, pinned: true);
        ballotCell[0] = 0;
        uint* cell = (uint*)Warp.Shuffle((long)Unsafe.AsPointer(ref ballotCell[0]), 0);
        Interlocked.Or(ref *cell, value ? 1u << Warp.LaneIdx : 0);
        Warp.Barrier();
        uint votes = *cell;
        Warp.Barrier();
        return votes;
    }

    private static int Along(Axis axis, Index3D index) => axis == Axis.X ? index.X : axis == Axis.Y ? index.Y : index.Z;

    private static T Update<T>(long address, T value, Func<T, T, T> combine)
        where T : unmanaged
    {
        while (true)
        {
            T expected = *(T*)address, found = AtomicCompareExchange(Space.Global, address, combine(expected, value), expected);
            if (new Span<byte>(&found, sizeof(T)).SequenceEqual(new Span<byte>(&expected, sizeof(T))))
                return found;
        }
    }
}
