namespace KernelDsl.Tests;

/// <summary>Other people's compilers for the source that we print.</summary>
internal static class SourceCompilers
{
    public static byte[] Glslang(string glsl)
    {
        using var folder = new ScratchFolder();
        var result = new ExternalTool("glslangValidator")
            .Run("--target-env", "vulkan1.2", folder.Write("kernel.comp", glsl), "-o", folder.PathOf("kernel.spv"));
        Assert.True(result.ExitCode == 0, $"{result.Output}{result.Errors}\n{glsl}");
        return File.ReadAllBytes(folder.PathOf("kernel.spv"));
    }
}
