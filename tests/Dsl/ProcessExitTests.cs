namespace KernelDsl.Tests;

public class ProcessExitTests
{
    private const int ExitCode = 42;
    private const string ReportVariable = "KERNELDSL_TEST_EXIT_REPORT";

    [Fact]
    public void A_process_may_end_with_work_pending_and_still_prints()
    {
        using var folder = new ScratchFolder();
        var child = new ExternalTool("dotnet") { Variables = { [ReportVariable] = folder.PathOf("printed.txt") }, Timeout = TimeSpan.FromMinutes(3) };
        var result = child.Run(typeof(ProcessExitTests).Assembly.Location, "-explicit", "only", "-method", $"*{nameof(End_the_process)}");
        Assert.True(result.ExitCode == ExitCode, $"Exit code {result.ExitCode}\n{result.Output}\n{result.Errors}");
        Assert.Equal(TestDevices.Backends.Select(backend => $"last {(int)backend}").Order(), File.ReadAllLines(folder.PathOf("printed.txt")).Order());
    }

    /// <summary>The child process of the test above.</summary>
    [Fact(Explicit = true)]
    public void End_the_process()
    {
        string? report = Environment.GetEnvironmentVariable(ReportVariable);
        Assert.SkipWhen(report is null, "Only a child process runs this.");
        var output = TextWriter.Synchronized(new StreamWriter(report) { AutoFlush = true });
        foreach (var backend in TestDevices.Backends)
        {
            var device = TestDevices.Get(backend);
            var data = device.Upload([(int)backend]);
            device.Output = output;
            device.For(1, i => Shader.Print($"last {data[i]}"));
        }

        Environment.Exit(ExitCode);
    }
}
