using System.Reflection;
using KernelDsl.Backends;
using KernelDsl.Backends.Vulkan;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Emit.CLike;
using KernelDsl.Runtime;

namespace KernelDsl.Tests;

/// <summary>
/// Runs this assembly's tests again in another process, with their kernels taking another way to the device.
/// Tests take part by the trait "Rerun": "Always", or "Full" for full runs only.
/// </summary>
public sealed class RerunTests
{
    private const string Variable = "KERNELDSL_TEST_RERUN", Glslang = "glslang", Oclgrind = "oclgrind";
    private const string OclgrindDriver = "/usr/lib/oclgrind/liboclgrind-rt-icd.so";

    private static readonly string? Way = Environment.GetEnvironmentVariable(Variable);

    internal static bool IsRerun => Way is not null;

    [Fact]
    public void Glsl_gives_the_same_results_as_SpirV()
    {
        Requirement.Check(new ExternalTool("glslangValidator").IsInstalled, "glslangValidator is not on PATH.");
        Rerun(Backend.Vulkan, new() { [Variable] = Glslang });
    }

    [Fact]
    public void OpenCL_has_no_race_or_bad_access_under_Oclgrind()
    {
        Requirement.Check(File.Exists(OclgrindDriver), "Oclgrind is not installed.");
        using var folder = new ScratchFolder();
        folder.Write("oclgrind.icd", OclgrindDriver);

        // It cannot interpret all that LLVM's optimiser makes, and it is not safe for several threads.
        string errors = Rerun(
            Backend.OpenCL,
            new() { [Variable] = Oclgrind, ["OCL_ICD_VENDORS"] = folder.Path, ["OCLGRIND_DATA_RACES"] = "1", ["OCLGRIND_BUILD_OPTIONS"] = "-cl-opt-disable" },
            "-parallel", "none");

        Assert.True(errors.Length == 0, errors);
    }

    /// <summary>The driver as this process's tests are to use it.</summary>
    internal static Driver Reroute(Driver driver)
    {
        if (Way == Oclgrind && driver.Info.Backend == Backend.OpenCL)
            Assert.Contains("Oclgrind", driver.Info.Name);
        return Way == Glslang && driver is VulkanDriver vulkan ? new ThroughGlslang(vulkan) : driver;
    }

    private static string Rerun(Backend backend, Dictionary<string, string?> variables, params string[] options)
    {
        Assert.SkipWhen(IsRerun || !TestDevices.Backends.Contains(backend), $"This run leaves {backend} out, or is itself a rerun.");
        var tests = typeof(RerunTests).Assembly;
        string[] marks = TestDevices.IsFullRun ? ["Always", "Full"] : ["Always"];
        bool hasMarked = tests.GetTypes().SelectMany(type => type.GetMethods().Prepend<MemberInfo>(type))
            .SelectMany(member => member.GetCustomAttributes<TraitAttribute>()).Any(trait => trait.Name == "Rerun" && marks.Contains(trait.Value));
        Assert.SkipUnless(hasMarked, "None of this assembly's tests is marked to be run again.");
        TestDevices.Get(backend);

        variables["KERNELDSL_TEST_BACKENDS"] = backend.ToString();
        variables["KERNELDSL_TEST_FULL"] = null;
        var result = new ExternalTool("dotnet") { Variables = variables }
            .Run([tests.Location, "-noLogo", "-noColor", .. options, .. marks.SelectMany(mark => new[] { "-trait", $"Rerun={mark}" })]);
        Assert.DoesNotContain("Total: 0,", result.RequireSuccess());
        return result.Errors;
    }

    private sealed class ThroughGlslang(VulkanDriver vulkan) : DelegatingDriver(vulkan)
    {
        public override CompiledKernel Compile(ValidatedKernel kernel) => vulkan.Compile(
            kernel, SourceCompilers.Glslang(SourcePrinter.Print(kernel, Glsl.WithPushConstantLimit(Info.Limits.MaxInlineArgumentSize)).Text));
    }
}
