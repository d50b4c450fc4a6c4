namespace KernelDsl.Codegen.Emit.CLike;

/// <summary>C's levels of precedence, loosest first.</summary>
internal enum Precedence { Conditional, Or, And, BitOr, BitXor, BitAnd, Equality, Relation, Shift, Sum, Product, Prefix, Primary }

/// <summary>A printed expression, and how tightly its outermost operator binds.</summary>
internal readonly record struct Code(string Text, Precedence Level = Precedence.Primary)
{
    /// <summary>The text, in parentheses if it binds less tightly than its surroundings need.</summary>
    public string AtLeast(Precedence level) => Level < level ? $"({Text})" : Text;

    public static Code Prefix(string sign, Code operand) =>
        new(sign + (sign == "-" && operand.Text[0] == '-' ? $"({operand.Text})" : operand.AtLeast(Precedence.Prefix)), Precedence.Prefix);

    public static Code Infix(Code left, string sign, Code right)
    {
        var level = sign switch
        {
            "*" or "/" or "%" => Precedence.Product,
            "+" or "-" => Precedence.Sum,
            "<<" or ">>" => Precedence.Shift,
            "==" or "!=" => Precedence.Equality,
            "&" => Precedence.BitAnd,
            "^" => Precedence.BitXor,
            "|" => Precedence.BitOr,
            "&&" => Precedence.And,
            "||" => Precedence.Or,
            _ => Precedence.Relation,
        };

        // Where few readers know C's order, and compilers warn, the parentheses stay.
        var plain = level switch
        {
            Precedence.Shift or Precedence.BitAnd or Precedence.BitXor or Precedence.BitOr => Precedence.Prefix,
            Precedence.Equality => Precedence.Shift,
            Precedence.Or => Precedence.Equality,
            _ => level + 1,
        };
        string first = left.Level == level && level != Precedence.Equality ? left.Text : left.AtLeast(plain);
        string second = right.Level == level && level <= Precedence.And ? right.Text : right.AtLeast(plain);
        return new($"{first} {sign} {second}", level);
    }

    public override string ToString() => Text;
}
