using System.CommandLine;
using KernelDsl.Runtime;

namespace KernelDsl.Cli;

internal sealed record AbsentBackend(Backend Backend, string Reason);

/// <summary>The devices of one back end or of all, and the back ends that have none.</summary>
internal sealed record Survey(List<DeviceInfo> Devices, List<AbsentBackend> Absent)
{
    private static readonly Backend[] Backends = [Backend.Vulkan, Backend.Cuda, Backend.OpenCL, Backend.Cpu];

    public static Option<Backend?> BackendOption() => Choices.Of("--backend", "-b", "Only this back end. It is an error if it has no device.", Backends);

    public static Survey Of(Backend? only)
    {
        var survey = new Survey([], []);
        foreach (var backend in only is { } one ? [one] : Backends)
        {
            survey.Devices.AddRange(DeviceDiscovery.System.TryList(backend, out string? reason));
            if (reason is not null)
                survey.Absent.Add(new AbsentBackend(backend, reason));
        }

        return survey;
    }
}
