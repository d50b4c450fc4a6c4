using System.Globalization;
using System.Text;

namespace KernelDsl.Codegen.Emit.CLike;

/// <summary>Turns any text into an identifier that is legal in a dialect and hides no other. A name that is already so stays as it is.</summary>
internal sealed class Namer(Dialect dialect)
{
    private const int MaxLength = 64;

    private readonly HashSet<string> visible = [];
    private readonly List<string> locals = [];
    private readonly Dictionary<string, int> lastSuffix = [];

    /// <summary>Marks the start of a block, for <see cref="CloseScope"/>.</summary>
    public int OpenScope() => locals.Count;

    public void CloseScope(int start)
    {
        for (int i = start; i < locals.Count; i++)
            visible.Remove(locals[i]);
        locals.RemoveRange(start, locals.Count - start);
    }

    /// <summary>A name that is free again once its block closes.</summary>
    public string Local(string wanted)
    {
        locals.Add(Lasting(wanted));
        return locals[^1];
    }

    /// <summary>A name that is taken for the rest of the text.</summary>
    public string Lasting(string wanted) => Unique(Legal(wanted));

    /// <summary>A name for a function or table. Those cannot hide a library's functions, which are lower case and too many to list.</summary>
    public string FileLevel(string wanted)
    {
        string name = Legal(wanted);
        return Unique(char.IsAsciiLetterLower(name[0]) && name[^1] != '_' ? name + "_" : name);
    }

    private string Unique(string name)
    {
        if (visible.Add(name))
            return name;

        // M_PI_2 is a macro too.
        string stem = name + (name[^1] == '_' ? "n" : "_"), numbered;
        int suffix = lastSuffix.GetValueOrDefault(stem, 1);
        do
            numbered = string.Create(CultureInfo.InvariantCulture, $"{stem}{++suffix}");
        while (!visible.Add(numbered));
        lastSuffix[stem] = suffix;
        return numbered;
    }

    private string Legal(string wanted)
    {
        // Leading and doubled underscores are the implementation's in all three languages.
        var text = new StringBuilder();
        for (int i = 0; i < wanted.Length && text.Length < MaxLength; i++)
        {
            if (char.IsAsciiLetterOrDigit(wanted[i]))
                text.Append(wanted[i]);
            else if (char.IsLetterOrDigit(wanted[i]))
                text.Append(CultureInfo.InvariantCulture, $"u{(int)wanted[i]:X4}");
            else if (text.Length > 0 && text[^1] != '_')
                text.Append('_');
        }

        string name = text.ToString().TrimEnd('_');
        if (name.Length == 0)
            return "value";
        if (char.IsAsciiDigit(name[0]) || HasReservedPrefix(name))
            return "v_" + name;
        return IsReserved(name) ? name + "_" : name;
    }

    private bool IsReserved(string name)
    {
        // Vector and matrix types are listed once, with # for each count.
        var pattern = new StringBuilder();
        foreach (char letter in name)
        {
            if (!char.IsAsciiDigit(letter))
                pattern.Append(letter);
            else if (pattern[^1] != '#')
                pattern.Append('#');
        }

        bool mayBeMacro = dialect.IsC && name.Length > 2 && char.IsAsciiLetterUpper(name[0]) && (name[1] == '_' || !name.Any(char.IsAsciiLetterLower));
        return mayBeMacro || dialect.Reserved.Contains(name) || dialect.Reserved.Contains(pattern.ToString()) || dialect.Helpers.ContainsKey(name);
    }

    // A numbered name ends in an underscore and a digit, so a bare prefix is as bad as a whole one.
    private static bool HasReservedPrefix(string name) => name.Split('_')[0] is "gl" or "GL" or "cl" or "CL" or "CLK" or "cles" or "aliased"
        || name.StartsWith("sub_group_", StringComparison.Ordinal);
}
