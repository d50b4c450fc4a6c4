using System.Collections.Concurrent;
using KernelDsl.Backends;
using KernelDsl.Backends.Cuda;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Runtime;
using Microsoft.Extensions.Logging;

[assembly: AssemblyFixture(typeof(KernelDsl.Tests.TestDevices.Verdict))]

namespace KernelDsl.Tests;

/// <summary>
/// Devices that all tests share: do not dispose them. A fault is thrown to whichever thread waits next, so a test that expects one,
/// or that prints, takes its own device from <see cref="Open"/>.
/// </summary>
internal static class TestDevices
{
    private static readonly ConcurrentDictionary<string, Lazy<Device>> Shared = [];
    private static readonly ConcurrentQueue<string> DriverMessages = [];

    /// <summary>Sees each kernel that any of these devices compiles.</summary>
    public static event Action<DeviceInfo, ValidatedKernel>? Compiling;

    /// <summary>Every back end that runs kernels, or those named in KERNELDSL_TEST_BACKENDS, as in <c>cpu,vulkan</c>.</summary>
    public static IReadOnlyList<Backend> Backends { get; } = Environment.GetEnvironmentVariable("KERNELDSL_TEST_BACKENDS") is { Length: > 0 } names
        ? [.. names.Split(',').Select(name => Enum.Parse<Backend>(name, ignoreCase: true))]
        : [Backend.Cpu, Backend.Vulkan, Backend.OpenCL, Backend.Cuda, Backend.Debug];

    public static TheoryData<Backend> All => [.. Backends];

    /// <summary>Whether KERNELDSL_TEST_FULL asks for the full counts of the long tests.</summary>
    public static bool IsFullRun => Environment.GetEnvironmentVariable("KERNELDSL_TEST_FULL") == "1";

    /// <summary>Whether KERNELDSL_TEST_STAGED asks that Vulkan's memory be reached only by copies, as on a discrete GPU.</summary>
    private static bool IsStaged => Environment.GetEnvironmentVariable("KERNELDSL_TEST_STAGED") == "1";

    public static Device NvidiaLike => Share(nameof(NvidiaLike), SimulatedGpu.NvidiaLike);

    public static Device AmdLike => Share(nameof(AmdLike), SimulatedGpu.AmdLike);

    public static Device VulkanMinimum => Share(nameof(VulkanMinimum), SimulatedGpu.VulkanMinimum);

    public static Device Get(Backend backend) => Share(backend.ToString(), () => OpenDriver(backend));

    /// <summary>A device for one test to own and dispose.</summary>
    public static Device Open(Backend backend, DeviceOptions? options = null) => Observe(OpenDriver(backend, options));

    /// <summary>Vulkan runs under its validation layer, and Cuda on ILGPU's CPU accelerator.</summary>
    public static Driver OpenDriver(Backend backend, DeviceOptions? options = null)
    {
        options ??= new DeviceOptions();
        if (backend == Backend.Vulkan)
            options = options with { Validation = true, Logger = new MessageCollector(), ForceStaging = options.ForceStaging || IsStaged };
        var discovery = backend == Backend.Cuda ? new DeviceDiscovery(_ => CudaProvider.OnCpu()) : DeviceDiscovery.System;
        Requirement.Check(discovery.TryList(backend, out string? reason).Count > 0, reason ?? "");
        return discovery.Open(discovery.Best(backend), options);
    }

    private static Device Share(string name, Func<Driver> open) =>
        Shared.GetOrAdd(name, _ => new Lazy<Device>(() => Observe(open()))).Value;

    private static Device Observe(Driver driver)
    {
        var device = Device.FromDriver(RerunTests.Reroute(driver));
        device.Queue.Compiling += kernel => Compiling?.Invoke(driver.Info, kernel);
        return device;
    }

    /// <summary>Ends the run: closes the shared devices, and fails if the validation layer said anything.</summary>
    internal sealed class Verdict : IDisposable
    {
        public void Dispose()
        {
            foreach (var device in Shared.Values.Where(device => device.IsValueCreated))
                device.Value.Dispose();
            Assert.True(DriverMessages.IsEmpty, $"Vulkan's validation layer reported:\n{string.Join('\n', DriverMessages.Take(20))}");
        }
    }

    private sealed class MessageCollector : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

        public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            if (IsEnabled(logLevel))
                DriverMessages.Enqueue($"[{TestContext.Current.Test?.TestDisplayName}] {formatter(state, exception)}");
        }
    }
}
