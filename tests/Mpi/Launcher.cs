[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace KernelDsl.Tests;

/// <summary>Starts jobs on this machine alone: the launcher talks over loopback, and ranks through shared memory. A hang fails the test.</summary>
internal static class Launcher
{
    public const string Ranks = "KernelDsl.Mpi.Ranks";

    public static ExternalTool Mpich => Tool("mpiexec.mpich");

    public static ExternalTool OpenMpi => Tool("mpiexec.openmpi");

    /// <summary>Each line of arguments is one rank's.</summary>
    public static ToolResult Run(string program, params IEnumerable<string> arguments) =>
        Mpich.Run(["-launcher", "fork", "-hosts", "127.0.0.1", "-iface", "lo", .. Commands(program, arguments)]);

    public static ToolResult RunOnOpenMpi(string program, params IEnumerable<string> arguments) => OpenMpi.Run(
    [
        "--allow-run-as-root", "--oversubscribe", "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo",
        .. Commands(program, arguments),
    ]);

    public static ToolResult RunAlone(string program, string arguments, params (string Name, string Value)[] variables)
    {
        Requirement.Check(Mpich.IsInstalled, "MPICH is not installed.");
        var dotnet = Tool("dotnet");
        foreach (var (name, value) in variables)
            dotnet.Variables[name] = value;
        return dotnet.Run(CommandOf(program, arguments));
    }

    private static ExternalTool Tool(string name) => new(name)
    {
        Timeout = TimeSpan.FromMinutes(3),
        Variables = { ["UCX_TLS"] = "self,sm", ["KERNELDSL_BACKEND"] = "cpu", ["KERNELDSL_DEVICE"] = null },
    };

    private static IEnumerable<string> Commands(string program, IEnumerable<string> arguments) =>
        arguments.SelectMany(line => (string[])[":", "-n", "1", "dotnet", .. CommandOf(program, line)]).Skip(1);

    private static string[] CommandOf(string program, string arguments) =>
    [
        Checkout.PathOf($"artifacts/bin/{program}/{new DirectoryInfo(AppContext.BaseDirectory).Name}/{program}.dll"),
        .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries),
    ];
}
