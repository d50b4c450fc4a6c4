using System.Text.RegularExpressions;

namespace KernelDsl.Notebooks;

/// <summary>Shows a shader as its highlighted source in each language.</summary>
internal static partial class ShaderDisplay
{
    private static readonly (Target Target, string Name)[] Languages =
    [
        (Target.Glsl, "GLSL"), (Target.SpirV, "SPIR-V"), (Target.CudaC, "CUDA C"), (Target.Ptx, "PTX"), (Target.OpenCL, "OpenCL C"), (Target.Ir, "IR"),
    ];

    private static readonly (string Group, string Colour)[] Colours =
        [("comment", "#6a737d"), ("keyword", "#c4264a"), ("type", "#0b7a75"), ("number", "#0550ae"), ("call", "#7240c4")];

    public static Html Of(ShaderProgram shader) => Html.Join([
        Html.Title(shader.Name, "shader"),
        .. Languages.Select(language => Html.Fold(
            language.Name,
            Views.Guarded(() => Highlight(shader.GetSource(language.Target), language.Target)),
            isOpen: language.Target == Target.Glsl))]);

    private static Html Highlight(string source, Target target)
    {
        var parts = new List<Html>();
        int end = 0;
        foreach (Match token in (target is Target.SpirV or Target.Ptx ? AssemblyTokens() : CTokens()).Matches(source))
        {
            string colour = Colours.First(kind => token.Groups[kind.Group].Success).Colour;
            parts.Add(Html.Of($"{source[end..token.Index]}<span style='color:{colour}'>{token.Value}</span>"));
            end = token.Index + token.Length;
        }

        const string Style = "margin:4px 0;padding:8px 12px;max-height:32em;overflow:auto;white-space:pre;background:#f6f8fa;color:#24292f";
        return Html.Of($"<pre style='{Style}'>{Html.Join(parts)}{source[end..]}</pre>");
    }

    [GeneratedRegex("""
        (?<comment> //.* | /\*(?s:.*?)\*/ )
        | (?<keyword> \#\w+ | \b(?: if|else|for|while|do|loop|switch|case|default|break|continue|return|const|struct|typedef|layout|buffer|uniform|shared
            |in|out|inout|readonly|writeonly|restrict|precise|coherent|volatile|extern|static|inline|kernel|global|local|let|var|true|false|__\w+ )\b )
        | (?<type> \b(?: void|bool|unsigned|signed|u?(?:char|short|int|long)\d*(?:_t)?|(?:half|float|double)\d*(?:_t)?|[biud]?vec[234]|[iuf](?:8|16|32|64) )\b )
        | (?<number> \b0x[\da-fA-F]+\w* | \b\d+(?:\.\d*)?(?:[eE][-+]?\d+)?\w* )
        | (?<call> \b[A-Za-z_]\w*(?=\() )
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex CTokens();

    [GeneratedRegex("""
        (?<comment> //.* | ^;.* )
        | (?<keyword> \bOp[A-Z]\w* | (?<=^\s+(?:@\S+\s+)?)[a-z][\w.]* )
        | (?<type> (?<![\w.])\.[a-z]\w* )
        | (?<call> %[\w.]+ )
        | (?<number> \b\d[\w.]* )
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture | RegexOptions.Multiline)]
    private static partial Regex AssemblyTokens();
}
