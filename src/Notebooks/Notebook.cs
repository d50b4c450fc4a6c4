using KernelDsl.Notebooks;

namespace KernelDsl;

/// <summary>Connects KernelDsl to a notebook.</summary>
public static class Notebook
{
    /// <summary>
    /// Makes shaders and rich display work in the .NET Interactive kernel whose C# cell calls this. Loading the package with
    /// <c>#r "nuget: KernelDsl.Notebooks"</c> calls it, so only a notebook that references the assemblies by path has to.
    /// </summary>
    /// <exception cref="InvalidOperationException">No C# cell is running.</exception>
    public static void Install() => KernelExtension.Install();

    /// <summary>
    /// What a notebook shows for a shader, buffer, 2D image, device, list of devices, FFT plan, command graph or profile: a fragment of
    /// HTML with no scripts or links. Any other value gives null. Showing a buffer waits for its device.
    /// </summary>
    public static string? ToHtml(object? value) => Views.HtmlOf(value)?.Markup;
}
