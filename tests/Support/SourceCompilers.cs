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

    /// <summary>Compiles CUDA C for NVPTX. One call takes many kernels, each in a namespace of its own.</summary>
    public static void ClangCuda(IEnumerable<(string Origin, string Source)> kernels)
    {
        using var folder = new ScratchFolder();
        string all = string.Concat(kernels.Select((kernel, i) =>
            $"#line 1 \"{new string([.. kernel.Origin.Where(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '.')])}\"\n"
            + $"namespace kernel{i} {{ {kernel.Source.Replace("_kernel(", $"_kernel{i}(", StringComparison.Ordinal)} }}\n"));
        new ExternalTool("clang-14").Run(
            "--cuda-device-only", "--cuda-gpu-arch=sm_70", "-nocudainc", "-nocudalib", "-S", "-o", folder.PathOf("kernels.ptx"),
            "-include", Checkout.PathOf("tests/Support/cuda_declarations.h"), folder.Write("kernels.cu", all)).RequireSuccess();
    }
}
