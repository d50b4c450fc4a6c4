namespace KernelDsl.Runtime;

/// <summary>The invocation that a thread is running on the Debug back end.</summary>
internal sealed class DebugInvocation(DebugLaunch launch, DebugTurns? turns)
{
    [ThreadStatic]
    private static DebugInvocation? current;

    private readonly List<Array> sharedTaken = [];

    public static DebugInvocation Current => current
        ?? throw new InvalidOperationException("Invocation and Workgroup have a meaning only inside a shader that a device is running.");

    public static bool IsRunning => current is not null;

    public DebugLaunch Launch => launch;

    public Vec3<int> GlobalId { get; private set; }

    public Vec3<int> LocalId { get; private set; }

    public Vec3<int> WorkgroupId { get; private set; }

    public int LocalIndex { get; private set; }

    public static void Print(string text)
    {
        if (current is null)
            Console.WriteLine(text);
        else
            current.Launch.Device.Queue.Prints.WriteLine(text);
    }

    public void MoveTo(Vec3<int> workgroup, int index)
    {
        var size = launch.WorkgroupSize;
        (WorkgroupId, LocalIndex) = (workgroup, index);
        LocalId = new Vec3<int>(index % size.X, index / size.X % size.Y, index / size.X / size.Y);
        GlobalId = new Vec3<int>(workgroup.X * size.X + LocalId.X, workgroup.Y * size.Y + LocalId.Y, workgroup.Z * size.Z + LocalId.Z);
        sharedTaken.Clear();
    }

    public void Run(Action body)
    {
        current = this;
        try
        {
            body();
        }
        finally
        {
            current = null;
        }
    }

    public Span<T> Shared<T>(int length)
        where T : unmanaged
    {
        var memory = launch.Shared<T>(length, sharedTaken);
        sharedTaken.Add(memory);
        return memory;
    }

    public void Barrier() => turns?.Yield(LocalIndex);
}
