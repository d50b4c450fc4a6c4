using System.Globalization;
using System.Text;
using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Emit.SpirV;

/// <summary>Prints a module in the assembly syntax of SPIRV-Tools.</summary>
internal sealed class SpirVText(SpirVModule module, bool sourceComments)
{
    private const int OpcodeColumn = 24;

    private readonly StringBuilder text = new("; SPIR-V\n; Version: 1.5\n");
    private readonly string[] names = UniqueNames(module);
    private SourcePosition? position;

    public string Write()
    {
        foreach (var section in module.Sections)
        {
            foreach (var instruction in section)
                Write(instruction);
        }

        return text.ToString();
    }

    private static string[] UniqueNames(SpirVModule module)
    {
        var labels = module.Labels.ToArray();
        foreach (var global in module[Section.Globals])
        {
            if (global is { Op: Op.Constant, Operands: [{ Meaning: Constant literal }] })
                labels[global.Result.Number] = $"{labels[global.Type.Number]}_{Format(literal).Replace('-', 'n').Replace('.', '_').Replace("+", "")}";
        }

        var taken = new HashSet<string>();
        var names = new string[labels.Length];
        for (int id = 0; id < names.Length; id++)
        {
            string number = id.ToString(CultureInfo.InvariantCulture);
            string name = labels[id] ?? number;
            while (!taken.Add(name))
                name += "_" + number;
            names[id] = "%" + name;
        }

        return names;
    }

    private static string Format(Constant literal)
    {
        var culture = CultureInfo.InvariantCulture;
        if (!literal.Type.IsFloat())
            return literal.Type.IsSigned() ? literal.Integer.ToString(culture) : literal.Bits.ToString(culture);

        bool wide = literal.Type.IsWide();
        if (double.IsFinite(literal.Real))
            return wide ? literal.Real.ToString("R", culture) : ((float)literal.Real).ToString("R", culture);

        // Infinities and NaNs are hexadecimal floats whose exponent is one past the greatest.
        string sign = literal.Bits >> (literal.Type.Bits() - 1) != 0 ? "-" : "";
        return wide
            ? string.Create(culture, $"{sign}0x1.{literal.Bits & 0xF_FFFF_FFFF_FFFF:x13}p+1024")
            : string.Create(culture, $"{sign}0x1.{(literal.Bits & 0x7F_FFFF) << 1:x6}p+128");
    }

    private void Write(Instruction instruction)
    {
        if (instruction.Op == Op.Function)
            text.Append('\n');
        if (sourceComments && instruction.Position is { } next && next != position)
            WriteComment((position = next).ToString());
        if (instruction.Comment is { } comment)
            WriteComment(comment);

        string result = instruction.Result.Exists ? names[instruction.Result.Number] + " = " : "";
        text.Append(result.PadLeft(OpcodeColumn)).Append("Op").Append(instruction.Op.ToString());
        if (instruction.Type.Exists)
            text.Append(' ').Append(names[instruction.Type.Number]);
        foreach (var operand in instruction.Operands)
        {
            text.Append(' ').Append(operand.Meaning switch
            {
                null => operand.IsId ? names[operand.Word] : operand.Word.ToString(CultureInfo.InvariantCulture),
                string quoted => $"\"{quoted}\"",
                Constant literal => Format(literal),
                var word => word.ToString(),
            });
        }

        text.Append('\n');
    }

    private void WriteComment(string comment)
    {
        text.Append(' ', OpcodeColumn).Append("; ");
        foreach (char letter in comment)
            text.Append(char.IsControl(letter) ? ' ' : letter);
        text.Append('\n');
    }
}
