using Silk.NET.Vulkan;

namespace KernelDsl.Backends.Vulkan;

/// <summary>A command buffer that is filled once, and may be pending several times at once.</summary>
internal sealed unsafe class VulkanRecording : ReplayedRecording, INativeOwner
{
    private readonly VulkanDriver driver;
    private readonly CommandWriter writer;

    // By command: the buffer of a dispatch whose arguments do not fit in push constants.
    private readonly Allocation[] arguments;
    private readonly Dictionary<TrackedMemory, bool> isWritten = [];

    public VulkanRecording(VulkanDriver driver, IReadOnlyList<Command> commands)
        : base(driver, commands)
    {
        (this.driver, writer, arguments) = (driver, new CommandWriter(driver.Device), new Allocation[Commands.Length]);
        try
        {
            writer.Begin(CommandBufferUsageFlags.SimultaneousUseBit);
            for (int i = 0; i < Commands.Length; i++)
            {
                Prepare(i);
                Write(writer, i);
            }

            writer.End().Check("EndCommandBuffer");
        }
        catch
        {
            Destroy();
            throw;
        }
    }

    public override void Submit() => Submit(writer);

    public override TimeSpan[] Profile()
    {
        var device = driver.Device;
        if (device.QueueInfo.TimestampBits == 0)
            return base.Profile();

        uint count = (uint)Commands.Length + 1;
        var info = new QueryPoolCreateInfo { SType = StructureType.QueryPoolCreateInfo, QueryType = QueryType.Timestamp, QueryCount = count };
        device.Api.CreateQueryPool(device.Handle, &info, null, out var queries).Check();
        try
        {
            ulong[] stamps = RunTimed(queries, count);
            ulong valid = ulong.MaxValue >> (64 - device.QueueInfo.TimestampBits);
            var times = new TimeSpan[Commands.Length];
            for (int i = 0; i < times.Length; i++)
                times[i] = TimeSpan.FromMicroseconds(((stamps[i + 1] - stamps[i]) & valid) * (double)device.Adapter.Limits.TimestampPeriod / 1000);
            return times;
        }
        finally
        {
            device.Api.DestroyQueryPool(device.Handle, queries, null);
        }
    }

    public override void Dispose()
    {
        driver.Queue.Lifetimes.Retire(this, writer.Ticket);
        base.Dispose();
    }

    public void Destroy()
    {
        writer.Dispose();
        foreach (var allocation in arguments)
        {
            if (allocation.Block is not null)
                driver.Pool.Free(allocation);
        }
    }

    // A barrier after each command keeps the next out of its time.
    private ulong[] RunTimed(QueryPool queries, uint count)
    {
        var (device, api) = (driver.Device, driver.Device.Api);
        using var timed = new CommandWriter(device);
        timed.Begin(CommandBufferUsageFlags.OneTimeSubmitBit);
        api.CmdResetQueryPool(timed.Handle, queries, 0, count);
        api.CmdWriteTimestamp(timed.Handle, PipelineStageFlags.BottomOfPipeBit, queries, 0);
        for (int i = 0; i < Commands.Length; i++)
        {
            Write(timed, i);
            timed.Barrier();
            api.CmdWriteTimestamp(timed.Handle, PipelineStageFlags.BottomOfPipeBit, queries, (uint)i + 1);
        }

        timed.End().Check("EndCommandBuffer");
        Submit(timed);
        driver.Queue.Finish(timed.Ticket);

        ulong[] stamps = new ulong[count];
        const QueryResultFlags Flags = QueryResultFlags.Result64Bit | QueryResultFlags.ResultWaitBit;
        fixed (ulong* results = stamps)
            api.GetQueryPoolResults(device.Handle, queries, 0, count, count * (nuint)sizeof(ulong), results, sizeof(ulong), Flags).Check();
        return stamps;
    }

    private void Submit(CommandWriter commands)
    {
        commands.Ticket = driver.Queue.Submit(commands.Handle);
        foreach (var (memory, writes) in isWritten)
            memory.Touch(commands.Ticket, writes);
    }

    private void Prepare(int index)
    {
        switch (Commands[index])
        {
            case DispatchCommand { Kernel: VulkanKernel kernel } dispatch:
                kernel.Prepare(driver);
                arguments[index] = driver.StageArguments(kernel, dispatch.Arguments);
                foreach (var slot in kernel.Slots)
                    Note(dispatch.Buffers[slot.Binding], slot.Usage != Usage.Read);
                break;
            case CopyCommand copy:
                Note(copy.Source, writes: false);
                Note(copy.Destination, writes: true);
                break;
            case ClearCommand clear:
                Note(clear.Range, writes: true);
                break;
        }
    }

    private void Note(MemoryRange range, bool writes)
    {
        var memory = (TrackedMemory)range.Memory;
        isWritten[memory] = writes || isWritten.GetValueOrDefault(memory);
    }

    private void Write(CommandWriter target, int index)
    {
        switch (Commands[index])
        {
            case DispatchCommand dispatch:
                target.Dispatch((VulkanKernel)dispatch.Kernel, dispatch.Buffers, dispatch.Arguments, arguments[index], dispatch.Workgroups);
                break;
            case CopyCommand { Source.Size: > 0 } copy:
                target.Copy(copy.Source, copy.Destination);
                break;
            case ClearCommand { Range.Size: > 0 } clear:
                target.Clear(clear.Range);
                break;
        }
    }
}
