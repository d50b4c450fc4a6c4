using KernelDsl.Distribution;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>This process's place among those that <c>mpiexec</c> started, and its device. Without a launcher it is the only rank.</summary>
/// <remarks>
/// Every method here, on <see cref="DistributedBuffer{T}"/>, <see cref="DistributedReduce"/> and <see cref="DistributedFft"/> is collective:
/// all ranks call it, in the same order. If they do not, or if one rank's arguments are wrong, all of them get an exception.
/// </remarks>
public sealed class MpiWorld : IDisposable
{
    private static readonly Lock Starting = new();
    private static bool wasStarted;

    private readonly Lockstep lockstep;
    private int buffers;

    private MpiWorld(Communicator ranks, Communicator node, Lockstep lockstep, Device device)
    {
        (this.lockstep, Courier, Device) = (lockstep, new Courier(ranks), device);
        (Rank, Size, NodeRank, NodeSize) = (ranks.Rank, ranks.Size, node.Rank, node.Size);
        IsAllOnHost = !ranks.AllGather(device.Info.Backend is Backend.Cpu or Backend.Debug).Contains(false);
    }

    /// <summary>This process's number, from 0.</summary>
    public int Rank { get; }

    /// <summary>How many ranks there are.</summary>
    public int Size { get; }

    /// <summary>This process's number among those on its machine.</summary>
    public int NodeRank { get; }

    /// <summary>How many ranks are on this machine.</summary>
    public int NodeSize { get; }

    /// <summary>The device that holds this rank's part of each distributed buffer. It is disposed with the world.</summary>
    public Device Device { get; }

    internal Courier Courier { get; }

    internal bool IsAllOnHost { get; }

    /// <summary>Starts MPI and opens this rank's device. A process can do so once.</summary>
    /// <param name="backend">The back end, which may differ between ranks. By default it is chosen as for <see cref="Device.Default"/>.
    /// Its devices are dealt to a machine's ranks in turn.</param>
    /// <param name="options">For the device. Unless they say otherwise, ranks on Cpu share out their machine's cores.</param>
    /// <exception cref="MpiException">No MPI is installed, or another rank could not open its device.</exception>
    public static MpiWorld Start(Backend? backend = null, DeviceOptions? options = null)
    {
        Communicator ranks;
        lock (Starting)
        {
            if (wasStarted)
                throw new InvalidOperationException("MPI starts once in a process. Keep one MpiWorld for the whole program.");
            ranks = Communicator.OpenWorld();
            wasStarted = true;
        }

        var lockstep = new Lockstep(ranks);
        AppDomain.CurrentDomain.ProcessExit += (_, _) => lockstep.LeaveAtExit();
        var node = ranks.OpenNode();
        int threads = NodeDevices.ThreadsFor(node);
        options = (options ?? new DeviceOptions()) with { MaxThreads = options?.MaxThreads ?? threads };
        var device = Create(lockstep, nameof(Start), () => NodeDevices.Open(backend, options, node.Rank));
        return new MpiWorld(ranks, node, lockstep, device);
    }

    /// <summary>A buffer of zeros, split among the ranks along its first axis.</summary>
    /// <param name="shape">The size of each axis of the whole.</param>
    /// <param name="halo">How many of its neighbours' rows each rank has room for, on each side of its own.</param>
    public DistributedBuffer<T> Allocate<T>(ReadOnlySpan<int> shape, int halo = 0)
        where T : unmanaged
    {
        int[] sizes = shape.ToArray();
        string call = $"Allocate<{typeof(T)}>({Shapes.Text(sizes)}, halo: {halo})";
        var buffer = Create(lockstep, call, () => new DistributedBuffer<T>(this, buffers + 1, sizes, halo));
        buffers++;
        return buffer;
    }

    /// <summary>Waits until every rank is here, and its device is idle.</summary>
    public void Barrier() => Together(nameof(Barrier), null);

    /// <summary>Gives every rank's value to all, in the order of the ranks.</summary>
    public T[] AllGather<T>(T value)
        where T : unmanaged => Collect($"AllGather<{typeof(T)}>", () => value);

    /// <summary>Waits for the other ranks, ends MPI and closes the device. A rank that still makes collective calls gets an exception.</summary>
    public void Dispose()
    {
        lockstep.Leave();
        Device.Dispose();
    }

    /// <summary>The rank and its device.</summary>
    public override string ToString() => $"Rank {Rank} of {Size} on {Device}";

    /// <summary>As <see cref="Lockstep.Run"/>. The wait brings out a shader's earlier fault while the other ranks can still be told.</summary>
    internal void Together(string call, Action? prepare, Action? communicate = null) => lockstep.Run(call, () =>
    {
        Device.Wait();
        prepare?.Invoke();
    }, communicate);

    internal T[] Collect<T>(string call, Func<T> compute)
        where T : unmanaged
    {
        T own = default;
        T[] all = [];
        Together(call, () => own = compute(), () => all = Courier.Ranks.AllGather(own));
        return all;
    }

    // Makes something on every rank, or on none.
    private static T Create<T>(Lockstep lockstep, string call, Func<T> create)
        where T : class, IDisposable
    {
        T? made = null;
        try
        {
            lockstep.Run(call, () => made = create());
            return made!;
        }
        catch
        {
            made?.Dispose();
            throw;
        }
    }
}
