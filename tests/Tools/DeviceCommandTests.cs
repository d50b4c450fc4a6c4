using System.Text.Json.Nodes;
using KernelDsl.Backends;
using KernelDsl.Cli;
using KernelDsl.Runtime;

namespace KernelDsl.Tests.Tools;

public sealed class DeviceCommandTests
{
    [Fact]
    public void Devices_lists_each_device_and_each_reason()
    {
        string text = Command.Run("devices").RequireSuccess();
        var json = JsonNode.Parse(Command.Run("devices", "--json").RequireSuccess())!;

        Assert.All(Device.List(), device => Assert.Contains(device.ToString(), text));
        Assert.Equal(
            Device.List().Select(device => (device.Name, device.Limits.MaxWorkgroupDimensions.Y)),
            json["devices"]!.AsArray().Select(device => ((string)device!["name"]!, (int)device["limits"]!["maxWorkgroupDimensions"]![1]!)));
        Assert.Contains("DoublePrecision", json["devices"]!.AsArray()[^1]!["features"]!.AsArray().Select(feature => (string?)feature));
        if (Device.WhyUnavailable(Backend.Cuda) is { } reason)
        {
            Assert.Contains(reason, text);
            Assert.Contains(reason, json["absent"]!.AsArray().Select(absent => (string?)absent!["reason"]));
            Assert.NotEqual(0, Command.Run("devices", "--backend", "cuda").ExitCode);
            Assert.NotEqual(0, Command.Run("check", "--backend", "cuda").ExitCode);
        }
    }

    [Fact]
    public void A_back_end_can_be_chosen()
    {
        Assert.Single(JsonNode.Parse(Command.Run("devices", "--backend", "CPU", "--json").RequireSuccess())!["devices"]!.AsArray());
        Command.Run("devices", "--backend", "metal").RequireFailure("'metal'", "vulkan");
    }

    [Fact]
    public void Check_passes_on_every_device()
    {
        var report = JsonNode.Parse(Command.Run("check", "--json").RequireSuccess())!;

        Assert.Equal(Device.List().Count, report["devices"]!.AsArray().Count);
        Assert.All(report["devices"]!.AsArray(), device =>
            Assert.Contains(device!["checks"]!.AsArray(), check => ((string)check!["detail"]!).Contains("GB/s")));
    }

    [Fact]
    public void Every_check_fails_on_a_device_that_reads_back_wrong_values()
    {
        using var output = new StringWriter();
        var survey = Survey.Of(Backend.Cpu);

        int status = CheckCommand.Run(survey, info => Device.FromDriver(new Garbling(DeviceDiscovery.System.Open(info, new()))), asJson: false, output);

        Assert.NotEqual(0, status);
        Assert.DoesNotContain(" ok ", output.ToString());
        Assert.Contains("FAILED", output.ToString());
    }

    private sealed class Garbling(Driver inner) : DelegatingDriver(inner)
    {
        public override void Read(MemoryRange source, Span<byte> destination)
        {
            base.Read(source, destination);
            destination[^1] ^= 0x40;
        }
    }
}
