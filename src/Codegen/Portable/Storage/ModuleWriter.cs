using System.Runtime.CompilerServices;
using System.Text;

namespace KernelDsl.Codegen.Portable;

/// <summary>Writes a module as <see cref="StoredFormat"/> describes. A node is its tag, then its parts in the order of its constructor.</summary>
internal sealed class ModuleWriter
{
    private readonly Dictionary<string, int> strings = [];
    private readonly Dictionary<PortableType, int> types = [];
    private readonly List<byte> stringBytes = [];
    private readonly List<byte> typeBytes = [];

    public static string Write(PortableModule module)
    {
        var writer = new ModuleWriter();
        var contents = new List<byte>();
        writer.Put(contents, module.Captures, module.Exports, module.Functions.Count);
        foreach (var function in module.Functions)
        {
            var body = new List<byte>();
            writer.Put(body, function.Name, function.TypeParameterCount, function.Locals, function.ParameterCount, function.ResultType,
                function.Body, function.Position.File, function.Position.Line);
            PutNumber(contents, (ulong)body.Count);
            contents.AddRange(body);
        }

        var all = new List<byte>(new byte[StoredFormat.HeaderSize]);
        PutNumber(all, (ulong)writer.strings.Count);
        all.AddRange(writer.stringBytes);
        PutNumber(all, (ulong)writer.types.Count);
        all.AddRange(writer.typeBytes);
        all.AddRange(contents);
        return Seal([.. all]);
    }

    /// <summary>Fills in the header.</summary>
    public static string Seal(byte[] bytes)
    {
        uint[] header = [StoredFormat.Magic, StoredFormat.Version, StoredFormat.Checksum(bytes)];
        for (int i = 0; i < StoredFormat.HeaderSize; i++)
            bytes[i] = (byte)(header[i / 4] >> (i % 4 * 8));
        return Convert.ToBase64String(bytes);
    }

    private static void PutNumber(List<byte> output, ulong value)
    {
        for (; value >= 0x80; value >>= 7)
            output.Add((byte)(value | 0x80));
        output.Add((byte)value);
    }

    private void Put(List<byte> output, params object[] parts)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        foreach (object part in parts)
        {
            switch (part)
            {
                case int or ulong or bool or Enum:
                    PutNumber(output, Convert.ToUInt64(part, System.Globalization.CultureInfo.InvariantCulture));
                    break;
                case string text:
                    PutNumber(output, (ulong)IndexOf(text));
                    break;
                case PortableType type:
                    PutNumber(output, (ulong)IndexOf(type));
                    break;
                case IReadOnlyList<object> list:
                    Put(output, [list.Count, .. list]);
                    break;
                default:
                    Put(output, NodeParts.Of(part));
                    break;
            }
        }
    }

    private int IndexOf(string text)
    {
        if (!strings.TryGetValue(text, out int index))
        {
            byte[] bytes = Encoding.UTF8.GetBytes(text);
            PutNumber(stringBytes, (ulong)bytes.Length);
            stringBytes.AddRange(bytes);
            strings.Add(text, index = strings.Count);
        }

        return index;
    }

    private int IndexOf(PortableType type)
    {
        if (!types.TryGetValue(type, out int index))
        {
            var bytes = new List<byte>();
            Put(bytes, NodeParts.Of(type));
            typeBytes.AddRange(bytes);
            types.Add(type, index = types.Count);
        }

        return index;
    }
}
