using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using KernelDsl.Backends;
using KernelDsl.Backends.Vulkan;
using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Passes;
using Microsoft.Extensions.Logging;

namespace KernelDsl.Tests.Vulkan;

/// <summary>A Vulkan driver under the validation layer. Closing it fails the test if the layer said anything, leaks included.</summary>
internal sealed class VulkanRig : IDisposable, ILogger
{
    public VulkanRig(DeviceOptions? options = null, VulkanOverrides? overrides = null, bool validate = true)
    {
        try
        {
            options = (options ?? new DeviceOptions()) with { Validation = validate, Logger = validate ? this : null };
            Driver = VulkanProvider.Open(new VulkanProvider().List()[0], options, overrides ?? new VulkanOverrides());
        }
        catch (DeviceUnavailableException missing)
        {
            Requirement.Check(false, missing.Message);
            throw;
        }
    }

    public VulkanDriver Driver { get; }

    public ConcurrentQueue<(string? Rule, string Text)> Messages { get; } = [];

    public static byte[] Arguments(params int[] values) => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    /// <summary>target[i] = source[i] + amount, one invocation to a workgroup. The amount is at the given offset in the arguments.</summary>
    public static KernelBuilder AddKernel(int amountOffset = 0)
    {
        var code = new KernelBuilder("add", new Int3(1));
        var (source, target) = (code.Buffer("source", 4), code.Buffer("target", 4));
        code.ReserveArguments(amountOffset, 4);
        var i = KernelBuilder.GlobalId();
        code.Store(new Address(target, StorageType.Int32, i), new Load(new Address(source, StorageType.Int32, i)) + code.Argument("amount", ScalarType.Int32));
        return code;
    }

    public CompiledKernel Compile(KernelBuilder code) => Driver.Compile(Pipeline.Run(code.Build(), Driver.Target));

    public MemoryRange Upload<T>(params T[] values)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(values.AsSpan());
        var range = Driver.Allocate(bytes.Length).Whole;
        Driver.Write(range, bytes);
        return range;
    }

    public unsafe T[] Read<T>(MemoryRange range)
        where T : unmanaged
    {
        var values = new T[range.Size / sizeof(T)];
        Driver.Read(range, MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    /// <summary>Runs one workgroup, and gives the site of its fault if it had one.</summary>
    public FaultSite? Run(KernelBuilder code, int[] arguments, params MemoryRange[] buffers)
    {
        using var compiled = Compile(code);
        var kernel = compiled.Source.Kernel;
        var faults = Upload(new int[4]);
        Driver.Dispatch(compiled, [.. buffers, faults], Arguments([.. arguments, 1]), new Int3(1));
        return Read<FaultRecord>(faults)[0] is { KernelId: not 0 } fault ? kernel.FaultSites[fault.Site] : null;
    }

    public void Dispose()
    {
        Driver.Dispose();
        Assert.True(Messages.IsEmpty, string.Join('\n', Messages.Take(3)));
    }

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (IsEnabled(logLevel))
            Messages.Enqueue((eventId.Name, formatter(state, exception)));
    }
}
