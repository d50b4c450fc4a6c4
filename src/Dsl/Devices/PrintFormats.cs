using System.Globalization;
using System.Text;
using KernelDsl.Codegen.Linking;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Runtime;

/// <summary>Numbers the formats that kernels print with, and turns their records into text.</summary>
internal sealed class PrintFormats
{
    // Equal formats share a number, so this is no longer than the program's text.
    private readonly List<PrintFormat> formats = [];

    public int Add(PrintFormat format)
    {
        lock (formats)
        {
            int index = formats.FindIndex(known => known.Texts.SequenceEqual(format.Texts) && known.Values.SequenceEqual(format.Values));
            if (index < 0)
                formats.Add(format);
            return index < 0 ? formats.Count : index + 1;
        }
    }

    /// <summary>Takes the next record off the words, or gives null at their end.</summary>
    public string? TryRead(ref ReadOnlySpan<uint> words)
    {
        PrintFormat format;
        lock (formats)
        {
            if (words.IsEmpty || words[0] - 1 >= (uint)formats.Count)
                return null;
            format = formats[(int)words[0] - 1];
        }

        var line = new StringBuilder(format.Texts[0]);
        int next = 1;
        for (int i = 0; i < format.Values.Count; i++)
        {
            bool isWide = format.Values[i] is Primitive.Int64 or Primitive.UInt64 or Primitive.Double;
            if (next + (isWide ? 2 : 1) > words.Length)
                return null;
            ulong bits = words[next++] | (isWide ? (ulong)words[next++] << 32 : 0);
            line.Append(Format(Decode(format.Values[i], bits), format.Texts[2 * i + 1])).Append(format.Texts[2 * i + 2]);
        }

        words = words[next..];
        return line.ToString();
    }

    private static string Format(object value, string hole)
    {
        try
        {
            return string.Format(CultureInfo.InvariantCulture, "{0" + hole + "}", value);
        }
        catch (FormatException)
        {
            // The other lines, and the data that the program is reading, matter more than this mistake.
            return FormattableString.Invariant($"{value} (bad format '{hole}')");
        }
    }

    private static object Decode(Primitive kind, ulong bits) => kind switch
    {
        Primitive.Boolean => bits != 0,
        Primitive.SByte => (sbyte)bits,
        Primitive.Byte => (byte)bits,
        Primitive.Int16 => (short)bits,
        Primitive.UInt16 => (ushort)bits,
        Primitive.Int32 => (int)bits,
        Primitive.UInt32 => (uint)bits,
        Primitive.Int64 => (long)bits,
        Primitive.Single => BitConverter.UInt32BitsToSingle((uint)bits),
        Primitive.Double => BitConverter.UInt64BitsToDouble(bits),
        _ => (object)bits,
    };
}
