using System.CommandLine;

namespace KernelDsl.Cli;

internal static class DevicesCommand
{
    public static Command Create()
    {
        var (backend, json) = (Survey.BackendOption(), Report.JsonOption());
        var command = new Command("devices", "List the devices, with their versions, limits and features, and say why a back end has none.") { backend, json };
        command.SetAction(given =>
        {
            var survey = Survey.Of(given.GetValue(backend));
            var report = new Report(given.InvocationConfiguration.Output);
            if (given.GetValue(json))
            {
                report.Json(survey);
            }
            else
            {
                survey.Devices.ForEach(device => report.Table(device.ToString(), RowsOf(device)));
                report.Absent(survey.Absent);
            }

            return survey.Devices.Count > 0 ? Tool.Success : Tool.Failure;
        });
        return command;
    }

    private static string[][] RowsOf(DeviceInfo device) =>
    [
        ["Kind", $"{device.Kind}"],
        ["Index", $"{device.Index}"],
        ["Version", $"{device.Version}"],
        ["Driver", device.Driver],
        ["Memory", device.MemorySize == 0 ? "unknown" : Bytes(device.MemorySize)],
        ["Largest buffer", Bytes(device.Limits.MaxBufferSize)],
        ["Shared memory", Bytes(device.Limits.MaxSharedMemory)],
        ["Subgroup size", $"{device.Limits.SubgroupSize}"],
        ["Workgroup size", $"{device.Limits.MaxWorkgroupSize}, within {device.Limits.MaxWorkgroupDimensions}"],
        ["Workgroup count", $"{device.Limits.MaxWorkgroupCount}"],
        ["Buffers per shader", $"{device.Limits.MaxBuffersPerShader}"],
        ["Inline arguments", Bytes(device.Limits.MaxInlineArgumentSize)],
        ["Features", $"{device.Features}"],
    ];

    private static string Bytes(long count) => count switch
    {
        >= 1L << 30 => $"{count / (double)(1L << 30):0.#} GiB",
        >= 1L << 20 => $"{count / (double)(1L << 20):0.#} MiB",
        >= 1L << 10 => $"{count / (double)(1L << 10):0.#} KiB",
        _ => $"{count} bytes",
    };
}
