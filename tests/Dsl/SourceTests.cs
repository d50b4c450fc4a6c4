using System.Text.Json;
using static KernelDsl.Tests.Helpers;

namespace KernelDsl.Tests;

public class SourceTests
{
    private static readonly int FirstLine = ThisLine();

    private static readonly Shader<Buffer<float>, Buffer<float>, Buffer<int>, double> Scale = Shader.Create(
        (Buffer<float> source, Buffer<float> unused, Buffer<int> destination, double factor) =>
        {
            var id = Invocation.GlobalId;
            destination[id.Y, id.X] = (int)(At(source, id.Y, id.X) * factor);
        },
        new ShaderOptions { WorkgroupSize = (16, 8), Name = "scale" });

    [Theory]
    [InlineData(Target.Glsl, "local_size_x = 16")]
    [InlineData(Target.SpirV, "OpEntryPoint GLCompute")]
    [InlineData(Target.Ptx, ".target sm_75")]
    [InlineData(Target.CudaC, "__global__")]
    [InlineData(Target.OpenCL, "reqd_work_group_size(16, 8, 1)")]
    [InlineData(Target.Ir, "destination")]
    public void Every_target_is_printed_without_a_launch_and_from_a_graph_on_the_cpu(Target target, string expected)
    {
        Assert.Contains(expected, Scale.GetSource(target));
        var device = TestDevices.Get(Backend.Cpu);
        using var source = device.Allocate<float>(2, 2);
        using var destination = device.Allocate<int>(2, 2);
        using var graph = device.Record(() =>
        {
            Scale.Run(source, source, destination, 1);
            source.Fill(1);
            Scale.Run(source, source, destination, 2);
        });
        string text = graph.GetSource(target);
        Assert.Contains(expected, text);
        Assert.Contains("Step 2: fill", text);
        Assert.DoesNotContain("Step 3", text);
    }

    [Fact]
    public void Options_number_the_lines_point_at_the_source_and_choose_the_architecture()
    {
        string[] plain = Scale.GetSource(Target.Glsl).TrimEnd().Split('\n'), numbered = Scale.GetSource(Target.Glsl, lineNumbers: true).TrimEnd().Split('\n');
        Assert.Equal(plain.Select((line, i) => $"{i + 1}  {line}".Trim()), numbered.Select(line => line.Trim()));
        Assert.Contains($"SourceTests.cs:{FirstLine + 6}", Scale.GetSource(Target.Glsl, sourceComments: true));
        Assert.Contains(".target sm_80", Scale.GetSource(Target.Ptx, architecture: 80));
        Assert.Throws<ArgumentOutOfRangeException>("architecture", () => Scale.GetSource(Target.Ptx, architecture: 7));
    }

    [Fact]
    public void A_devices_limits_apply()
    {
        using var small = Device.Dummy(new DeviceLimits { MaxWorkgroupSize = 64 });
        Assert.Contains("64", Assert.Throws<ShaderCompilationException>(() => Scale.GetSource(Target.Glsl, device: small)).Message);
        using var cramped = Device.Dummy(new DeviceLimits { MaxInlineArgumentSize = 8 });
        Assert.NotNull(Scale.GetLayout(cramped).ArgumentBinding);
    }

    [Fact]
    public void A_baked_parameter_needs_a_recorded_launch()
    {
        var shader = Shader.Create((Buffer<int> data, int value) => data[0] = Shader.Constant(value));
        Assert.Contains("'value'", Assert.Throws<InvalidOperationException>(() => shader.GetSource(Target.Glsl)).Message);
        var device = TestDevices.Get(Backend.Debug);
        using var buffer = device.Allocate<int>(1);
        using var graph = device.Record(() => shader.Run(buffer, 12345));
        shader.Run(buffer, 54321);
        Assert.Contains("12345", graph.GetSource(Target.Glsl));
    }

    [Fact]
    public void The_layout_agrees_with_reflection_of_the_module()
    {
        using var folder = new ScratchFolder();
        string module = folder.Write("scale.spv", Scale.GetSpirV());
        new ExternalTool("spirv-val").Run("--target-env", "vulkan1.2", module).RequireSuccess();
        using var json = JsonDocument.Parse(new ExternalTool("spirv-cross").Run(module, "--reflect").RequireSuccess());
        var (reflected, layout) = (json.RootElement, Scale.GetLayout());

        Assert.Equal(
            reflected.GetProperty("entryPoints")[0].GetProperty("workgroup_size").EnumerateArray().Select(size => size.GetInt32()),
            [layout.WorkgroupSize.X, layout.WorkgroupSize.Y, layout.WorkgroupSize.Z]);
        Assert.Equal(
            reflected.GetProperty("ssbos").EnumerateArray().Select(block => block.GetProperty("binding").GetInt32()).Distinct().Order(),
            layout.Buffers.Select(buffer => buffer.Binding));
        string block = reflected.GetProperty("push_constants")[0].GetProperty("type").GetString()!;
        Assert.Equal(
            reflected.GetProperty("types").GetProperty(block).GetProperty("members").EnumerateArray()
                .Select(member => (member.GetProperty("name").GetString()!, member.GetProperty("offset").GetInt32())),
            layout.Arguments.Select(argument => (argument.Name, argument.Offset)));

        Assert.Equal([("source", false), ("destination", true), ("faults", true)], layout.Buffers.Select(buffer => (buffer.Name, buffer.IsWritten)));
        Assert.Equal((3, DeviceFeatures.DoublePrecision), (layout.FaultBinding, layout.Features));
        Assert.Contains("Double factor", layout.ToString());
    }

    private static float At(Buffer<float> image, int row, int column) => image[row, column];
}
