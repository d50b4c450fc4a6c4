using System.Text;

namespace KernelDsl.Codegen.Portable;

/// <summary>Reads numbers from part of an array, and trusts none of them.</summary>
internal sealed class ByteReader(byte[] bytes, int position, int end, Func<string, Exception> error)
{
    public bool IsAtEnd => position == end;

    public Exception Damaged(string detail) => error($"The stored shader code is damaged: {detail}. Rebuild the assembly that holds it.");

    public ulong Bits()
    {
        ulong value = 0;
        for (int shift = 0; shift < 64 && position < end; shift += 7)
        {
            byte next = bytes[position++];
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
                return value;
        }

        throw Damaged("a number does not end");
    }

    public int Below(int limit) => Bits() is var value && value < (ulong)limit ? (int)value : throw Damaged("a number is out of range");

    public int Number() => Below(int.MaxValue);

    public bool Flag() => Below(2) == 1;

    /// <summary>Each item takes a byte at least, so a count never asks for much more memory than the data has.</summary>
    public int Count() => Number() is var count && count <= end - position ? count : throw Damaged("a list runs past the end");

    public string Text()
    {
        int length = Count();
        position += length;
        return Encoding.UTF8.GetString(bytes, position - length, length);
    }

    /// <summary>Steps over a part that follows its length, and gives a reader for it.</summary>
    public ByteReader Part()
    {
        int length = Count();
        position += length;
        return new ByteReader(bytes, position - length, position, error);
    }

    public ByteReader Copy() => new(bytes, position, end, error);

    /// <summary>The list grows as it is read, since nested lists could each claim all the bytes that are left.</summary>
    public List<T> List<T>(Func<T> item)
        where T : class
    {
        int count = Count();
        var items = new List<T>(Math.Min(count, 16));
        while (items.Count < count)
            items.Add(item());
        return items;
    }
}
