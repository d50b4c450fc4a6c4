using System.Globalization;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Runtime;

/// <summary>One launch on the Debug back end. Invocations run one at a time, in order: on the caller's thread unless there are barriers.</summary>
internal sealed class DebugLaunch(Device device, ValidatedKernel kernel, Int3 workgroups, Int3? extent, Action body, DebugFaults faults)
{
    private readonly List<Array> shared = [];

    public Device Device => device;

    public Vec3<int> WorkgroupSize { get; } = ToVector(kernel.Kernel.WorkgroupSize);

    public Vec3<int> WorkgroupCount { get; } = ToVector(workgroups);

    public int Invocations { get; } = (int)kernel.Kernel.WorkgroupSize.Product;

    public void Run()
    {
        // Other back ends format printed numbers the same way everywhere.
        var culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            if (Invocations > 1 && kernel.HasBarrier)
                new DebugTurns(this).Run();
            else
                RunInOrder();
        }
        catch (Exception error) when (error is not (KernelDslException or OutOfMemoryException))
        {
            throw faults.Explain(error);
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    /// <summary>Each workgroup's id in turn, with fresh shared memory.</summary>
    public IEnumerable<Vec3<int>> Workgroups()
    {
        for (long index = 0; index < workgroups.Product; index++)
        {
            shared.Clear();
            yield return new((int)(index % workgroups.X), (int)(index / workgroups.X % workgroups.Y), (int)(index / workgroups.X / workgroups.Y));
        }
    }

    public void Call(DebugInvocation invocation) => invocation.Run(body);

    /// <summary>The workgroup's memory of this type and length that is not yet among those <paramref name="taken"/> by an invocation.</summary>
    public T[] Shared<T>(int length, List<Array> taken)
        where T : unmanaged
    {
        foreach (var known in shared)
        {
            if (known.GetType() == typeof(T[]) && known.Length == length && !taken.Contains(known))
                return (T[])known;
        }

        // Not zeros, so that a shader which relies on them goes wrong here as it would on a GPU.
        var memory = new T[length];
        HostLayouts.BytesOf(memory).Fill(0xCD);
        shared.Add(memory);
        return memory;
    }

    private static Vec3<int> ToVector(Int3 size) => new(size.X, size.Y, size.Z);

    private void RunInOrder()
    {
        var invocation = new DebugInvocation(this, null);
        foreach (var workgroup in Workgroups())
        {
            for (int index = 0; index < Invocations; index++)
            {
                invocation.MoveTo(workgroup, index);
                var id = invocation.GlobalId;
                if (extent is not { } count || (id.X < count.X && id.Y < count.Y && id.Z < count.Z))
                    Call(invocation);
            }
        }
    }
}
