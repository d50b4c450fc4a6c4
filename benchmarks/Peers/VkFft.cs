using System.Diagnostics;
using System.Globalization;

namespace KernelDsl.Benchmarks;

/// <summary>Debian's VkFFT, which a program of its own times and checks.</summary>
internal static class VkFft
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Peers");
    private static readonly Lazy<string> Built = new(() => Run("bash", [Path.Combine(Folder, "build-vkfft.sh")]));

    /// <summary>The median time and the relative error of a forward transform in place, along all axes but the first.</summary>
    public static (double Seconds, double Error) Measure(Backend backend, int[] sizes)
    {
        _ = Built.Value;
        string program = Path.Combine(Folder, backend == Backend.Vulkan ? "vkfft-vulkan" : "vkfft-opencl");
        string[] words = Run(program, sizes.Select(size => size.ToString(CultureInfo.InvariantCulture))).Split(' ');
        bool isNumber = double.TryParse(words[1], CultureInfo.InvariantCulture, out double error);
        return (double.Parse(words[0], CultureInfo.InvariantCulture) / 1e3, isNumber ? error : double.NaN);
    }

    private static string Run(string program, IEnumerable<string> arguments)
    {
        if (!OperatingSystem.IsLinux())
            throw new PeerUnavailableException("VkFFT is built from Debian's packages.");
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new PeerUnavailableException($"VkFFT's timer ended with status {process.ExitCode}. {errors.Result.Trim().Split('\n')[^1]}");
    }
}
