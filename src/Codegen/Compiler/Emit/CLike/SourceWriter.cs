using System.Text;

namespace KernelDsl.Codegen.Emit.CLike;

/// <summary>Indented lines, which end in a line feed on every platform.</summary>
internal sealed class SourceWriter(int depth = 0)
{
    private readonly StringBuilder text = new();

    public void Line(string line) => text.Append(' ', 4 * depth).Append(line).Append('\n');

    /// <summary>Leaves one empty line, unless there is one already or a block has just opened.</summary>
    public void Gap()
    {
        if (text.Length > 1 && text[^2] is not ('\n' or '{'))
            text.Append('\n');
    }

    public void Open()
    {
        Line("{");
        depth++;
    }

    public void Close(string after = "")
    {
        depth--;
        Line("}" + after);
    }

    public void Append(SourceWriter lines) => text.Append(lines.text);

    /// <summary>Any text stays one comment: nothing in it can end the line, or join the next line to it.</summary>
    public void Comment(string comment)
    {
        var safe = new StringBuilder("// ");
        foreach (char letter in comment)
        {
            if (letter == '?' && safe[^1] == '?')
                safe.Append(' '); // The trigraph ??/ is a backslash.
            safe.Append(letter == '\\' ? '/' : char.IsBetween(letter, ' ', '~') || char.IsLetterOrDigit(letter) ? letter : ' ');
        }

        Line(safe.ToString().TrimEnd());
    }

    public override string ToString() => text.ToString();
}
