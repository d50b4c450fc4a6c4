using System.Globalization;

namespace KernelDsl.Codegen.Portable;

/// <summary>An assembly holds each module as <c>[assembly: AssemblyMetadata(key, module)]</c>. These are the keys, which are stored too.</summary>
internal static class StoredKeys
{
    private const string ShaderPrefix = "KernelDsl.Shader:";
    private const string LibraryPrefix = "KernelDsl.Library:";

    /// <summary>The key of the shader whose entry point is given these as its caller information.</summary>
    public static string Shader(string file, int line, string? text)
    {
        ulong hash = 14695981039346656037;
        foreach (char letter in file + "\n" + text)
        {
            if (letter != '\r')
                hash = (hash ^ letter) * 1099511628211;
        }

        return ShaderPrefix + line.ToString(CultureInfo.InvariantCulture) + ":" + hash.ToString("x16", CultureInfo.InvariantCulture);
    }

    /// <summary>The key of a script's shader whose body is declared in an earlier submission than the call.</summary>
    public static string OfEarlierSubmission(string shaderKey, string assemblyName) => shaderKey + "@" + assemblyName;

    /// <summary>The key of the module that a type declares. It lists the exports' owners, so that a search need not open the module.</summary>
    public static string Library(string declaringType, IEnumerable<string> owners) =>
        LibraryPrefix + declaringType + ";" + string.Join(";", owners) + ";";

    public static bool IsShader(string key) => key.StartsWith(ShaderPrefix, StringComparison.Ordinal);

    public static bool IsLibrary(string key) => key.StartsWith(LibraryPrefix, StringComparison.Ordinal);

    public static bool HasOwner(string libraryKey, string owner) => libraryKey.IndexOf(";" + owner + ";", StringComparison.Ordinal) >= 0;
}
