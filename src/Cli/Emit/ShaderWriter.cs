using KernelDsl.Codegen.Analysis;
using KernelDsl.Runtime;

namespace KernelDsl.Cli;

/// <summary>Prints compiled shaders one after another, or writes each to a file and prints its path.</summary>
internal sealed class ShaderWriter(SourceGenerator generator, Target language, TextWriter output)
{
    private const int LongestFileName = 100;

    // Some file systems do not tell cases apart.
    private readonly HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
    private bool hasPrinted;

    public string? Folder { get; init; }

    public bool HasLayout { get; init; }

    public bool HasLineNumbers { get; init; }

    /// <summary>Whether a line number alone would not say where a shader is.</summary>
    public bool NamesFiles { get; init; }

    private string Extension => language switch
    {
        Target.Glsl => ".comp",
        Target.SpirV => ".spvasm",
        Target.Ptx => ".ptx",
        Target.CudaC => ".cu",
        Target.OpenCL => ".cl",
        _ => ".ir",
    };

    public void Write(FoundShader shader, ValidatedKernel kernel)
    {
        string file = NamesFiles ? $" of {shader.Site.File.Split('/', '\\')[^1]}" : "";
        string notes = $"{shader.Name}, line {shader.Site.Line}{file}\n{shader.Doubt}\n{(HasLayout ? new ShaderLayout(generator.LayoutOf(kernel)) : "")}";
        string heading = string.Concat(notes.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(generator.Heading));
        string text = heading + SourceGenerator.Finish(generator.Write(kernel), HasLineNumbers);
        if (Folder is null)
        {
            output.Write(hasPrinted ? "\n" + text : text);
            hasPrinted = true;
            return;
        }

        string path = Path.Combine(Folder, FileName(shader.Name));
        Directory.CreateDirectory(Folder);
        File.WriteAllText(path + Extension, text);
        output.WriteLine(path + Extension);
        if (language == Target.SpirV)
        {
            File.WriteAllBytes(path + ".spv", generator.WriteSpirV(kernel));
            output.WriteLine(path + ".spv");
        }
    }

    private string FileName(string shader)
    {
        string stem =
            string.Concat(shader.Take(LongestFileName).Select(letter => char.IsLetterOrDigit(letter) || letter == '-' ? letter : '_').DefaultIfEmpty('_'));
        return Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? stem : $"{stem}_{number}").First(taken.Add);
    }
}
