namespace KernelDsl.Codegen.Portable;

/// <summary>
/// A signature lists the names of the parameters' types, a receiver first, with <c>!n</c> for a type parameter. It tells apart what
/// portable types do not, such as an enum and an int. That of an explicit implementation, or of a call through an interface,
/// ends with the interface. Signatures are stored, so their form may not change.
/// </summary>
internal static class Signatures
{
    private const string Through = " through ";

    public static string ThroughInterface(string signature, string contract) => signature + Through + contract;

    public static bool IsExplicit(string export) => export.Contains(Through);

    /// <summary>Whether nothing in an export's signature rules it out for a <see cref="ConstrainedCall"/>.</summary>
    public static bool Admits(string export, string call)
    {
        var (offered, wanted) = (Parse(export), Parse(call));
        return (offered.Contract is null || wanted.Contract is null || offered.Contract == wanted.Contract)
            && offered.Types.Zip(wanted.Types, (a, b) => a == b || a.Contains('!') || b.Contains('!')).All(fits => fits);
    }

    private static (List<string> Types, string? Contract) Parse(string signature)
    {
        string[] parts = signature.Split([Through], StringSplitOptions.None);
        string list = parts[0];
        var types = new List<string>();
        int start = 0, depth = 0;
        for (int i = 0; i < list.Length; i++)
        {
            depth += list[i] == '<' ? 1 : list[i] == '>' ? -1 : 0;
            if (list[i] == ',' && depth == 0)
            {
                types.Add(list.Substring(start, i - start));
                start = i + 1;
            }
        }

        if (start < list.Length)
            types.Add(list.Substring(start));
        return (types, parts.Length > 1 ? parts[1].Split('<')[0] : null);
    }
}
