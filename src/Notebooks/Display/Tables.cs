namespace KernelDsl.Notebooks;

/// <summary>Shows devices, plans, graphs and profiles.</summary>
internal static class Tables
{
    public static Html Of(IEnumerable<DeviceInfo> devices) => Html.Table(
        ["Back end", "Name", "Kind", "Driver", "Memory", "Subgroup", "Shared memory"],
        devices.Select(info => (object[])
            [info.Backend, info.Name, info.Kind, info.Driver, Memory(info), info.Limits.SubgroupSize, Bytes(info.Limits.MaxSharedMemory)]));

    public static Html Of(DeviceInfo info) => Html.Join(
        Html.Title(info.Name, info.Backend.ToString()),
        Html.Table(["Property", "Value"], [
            ["Kind", info.Kind],
            ["Driver", info.Driver is "" ? "none" : info.Driver],
            ["Version", info.Version.ToString()],
            ["Memory", Memory(info)],
            ["Subgroup size", info.Limits.SubgroupSize],
            ["Largest workgroup", info.Limits.MaxWorkgroupSize],
            ["Shared memory", Bytes(info.Limits.MaxSharedMemory)],
            ["Largest buffer", Bytes(info.Limits.MaxBufferSize)],
            ["Features", info.Features],
        ]),
        info.Properties.Count == 0 ? Html.Empty
            : Html.Fold("All that the driver reports", Html.Table(["Property", "Value"], info.Properties.Select(pair => (object[])[pair.Key, pair.Value]))));

    public static Html Of(FftPlanInfo plan) => Html.Join(
        Html.Title(plan.Title, $"gives [{string.Join(", ", plan.OutputShape)}], with {Bytes(plan.ScratchBytes)} of scratch"),
        Html.Table(
            ["Pass", "Work", "Workgroups", "Workgroup size", "Shared memory"],
            plan.Passes.Select((pass, i) => (object[])[i + 1, pass.Work, pass.Workgroups, pass.WorkgroupSize, Bytes(pass.SharedMemoryBytes)])));

    public static Html Of(CommandGraph graph) => Html.Join(
        Html.Title("Command graph", $"on {graph.Device}"),
        Html.Table(["#", "Step", "Size"], graph.Steps.Select((step, i) => (object[])[i + 1, step.Name, step.Detail])));

    public static Html Of(GraphProfile profile) => Html.Join(
        Html.Title("Profile", FormattableString.Invariant($"{profile.Total.TotalMilliseconds:F4} ms in all")),
        Html.Table(["#", "Step", "ms", "Share"], profile.Steps.Select((step, i) => (object[])
            [i + 1, step.Name, (FormattableString)$"{step.Time.TotalMilliseconds:F4}", Bar(100.0 * step.Time.Ticks / Math.Max(profile.Total.Ticks, 1))])));

    private static Html Bar(double percent) =>
        Html.Of($"<span style='display:inline-block;height:.7em;width:{percent:F0}px;background:{Plots.Ink}'></span> {percent:F1}%");

    private static string Memory(DeviceInfo info) => info.MemorySize == 0 ? "unknown" : Bytes(info.MemorySize);

    private static string Bytes(long count)
    {
        string[] units = ["bytes", "KiB", "MiB", "GiB", "TiB"];
        int unit = Math.Min((int)long.Log2(count) / 10, units.Length - 1);
        return FormattableString.Invariant($"{count / Math.Pow(1024, unit):0.#} {units[unit]}");
    }
}
