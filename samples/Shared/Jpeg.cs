using System.Buffers.Binary;

namespace Samples;

/// <summary>Two things about a JPEG file that the decoder passes over in silence.</summary>
/// <param name="IsComplete">Whether its end is there.</param>
/// <param name="Orientation">How a camera says that it must be turned, by Exif's numbers: 1 is upright.</param>
internal sealed record Jpeg(bool IsComplete, int Orientation)
{
    private const byte Marker = 0xFF, Start = 0xD8, End = 0xD9, Scan = 0xDA, Exif = 0xE1;

    /// <summary>Null if the file is no JPEG.</summary>
    public static Jpeg? Inspect(ReadOnlySpan<byte> file)
    {
        if (file is not [Marker, Start, .. var rest])
            return null;
        int orientation = 1;
        while (rest is [Marker, not Scan and var kind, var high, var low, ..])
        {
            var segment = rest[..Math.Min(kind == Marker ? 1 : 2 + (high << 8 | low), rest.Length)];
            if (kind == Exif && segment.Length > 18 && segment[4..].StartsWith("Exif\0\0"u8))
                orientation = OrientationIn(segment[10..]);
            rest = rest[segment.Length..];
        }

        return new Jpeg(rest.IndexOf([Marker, End]) >= 0, orientation);
    }

    private static int OrientationIn(ReadOnlySpan<byte> tiff)
    {
        const int Tag = 0x112, EntrySize = 12;
        bool isLittleEndian = tiff[0] == 'I';
        int directory = Read(tiff, isLittleEndian ? 4 : 6);
        for (int i = 0, entry = directory + 2; i < Read(tiff, directory); i++, entry += EntrySize)
        {
            if (Read(tiff, entry) == Tag)
                return Read(tiff, entry + 8);
        }

        return 1;

        int Read(ReadOnlySpan<byte> bytes, int at) => at + 2 > bytes.Length ? 0
            : isLittleEndian ? BinaryPrimitives.ReadUInt16LittleEndian(bytes[at..]) : BinaryPrimitives.ReadUInt16BigEndian(bytes[at..]);
    }
}
