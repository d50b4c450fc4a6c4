namespace KernelDsl.Runtime;

/// <summary>A <see cref="Variable{T}"/> of any type.</summary>
internal interface IHostVariable
{
    /// <summary>Its memory on a device, which work issued from now on finds up to date. The caller holds that device's lock.</summary>
    Allocation RefreshOn(Device device);
}

/// <summary>A variable's tiny buffer on each device that has used it. Finalisers free them.</summary>
internal sealed class VariableCopies
{
    private readonly List<(Allocation Memory, long Version)> copies = [];
    private long version;

    public Lock Gate { get; } = new();

    public void Invalidate() => version++;

    public Allocation Refresh(Device device, ReadOnlySpan<byte> value)
    {
        int index = 0;
        while (index < copies.Count && copies[index].Memory.Device != device)
            index++;
        if (index == copies.Count)
        {
            copies.RemoveAll(static copy => copy.Memory.Queue.IsDisposed);
            index = copies.Count;
            copies.Add((new Allocation(device, value.Length), -1));
        }

        var (allocation, written) = copies[index];
        if (written != version)
        {
            device.Queue.Driver.Write(allocation.Memory.Whole.Slice(0, value.Length), value);
            copies[index] = (allocation, version);
        }

        return allocation;
    }
}
