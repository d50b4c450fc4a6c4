using System.Numerics.Tensors;
using NAudio.Wave;

namespace Samples;

/// <summary>Gives any stretch of a recording as floats, with the channels interleaved.</summary>
internal sealed class Sound(WaveStream stream, WaveFormat format, string name) : IDisposable
{
    private readonly ISampleProvider decoder = new RawSourceWaveStream(stream, format).ToSampleProvider();

    public int Channels => format.Channels;

    public int SampleRate => format.SampleRate;

    /// <summary>The samples in each channel.</summary>
    public long Length => stream.Length / stream.BlockAlign;

    public static Sound Open(FileInfo file)
    {
        WaveFileReader reader;
        try
        {
            reader = new WaveFileReader(file.FullName);
        }
        catch (Exception problem) when (problem is FormatException or InvalidDataException or EndOfStreamException or ArgumentException)
        {
            throw Unreadable(file.Length == 0 ? "it is empty" : $"it is not a WAV file, or its header is damaged ({problem.Message})");
        }

        var format = Plain(reader.WaveFormat);
        if ((format.Encoding, format.BitsPerSample) is not ((WaveFormatEncoding.Pcm, 8 or 16 or 24 or 32) or (WaveFormatEncoding.IeeeFloat, 32 or 64)))
            throw Unreadable($"its samples are {format.BitsPerSample}-bit {format.Encoding}. Convert it to PCM or floats");
        if (format.SampleRate <= 0 || format.Channels <= 0 || format.BlockAlign != format.Channels * format.BitsPerSample / 8)
            throw Unreadable($"its header is damaged ({format.Channels} channels at {format.SampleRate} Hz, in blocks of {format.BlockAlign} bytes)");
        if (reader.Length < format.BlockAlign)
            throw Unreadable("it has no samples");
        if (IsCutShort(file))
            Console.Error.WriteLine($"{file} is shorter than its header says. What there is of it is drawn.");
        return new Sound(reader, format, file.ToString());

        InvalidDataException Unreadable(string reason) => new($"Cannot read {file}: {reason}.");
    }

    /// <summary>Before the start and after the end, there is silence.</summary>
    public void Read(long start, Span<float> samples)
    {
        samples.Clear();
        long first = Math.Max(start, 0), end = Math.Min(start + samples.Length / Channels, Length);
        if (first >= end)
            return;
        stream.Position = first * stream.BlockAlign;
        var recorded = samples[((int)(first - start) * Channels)..((int)(end - start) * Channels)];
        if (decoder.Read(recorded) < recorded.Length)
            throw new InvalidDataException($"Cannot read {name}: it is cut short.");
        if (!(MathF.Abs(TensorPrimitives.MaxMagnitude(recorded)) < 1e12f))
            throw new InvalidDataException($"Cannot read {name}: a sample after {(double)first / SampleRate:0.###} s is NaN, or far beyond full scale.");
    }

    public void Dispose() => stream.Dispose();

    public override string ToString() => $"{name}, {(double)Length / SampleRate:0.###} s, {Channels} x {SampleRate} Hz";

    /// <summary>An extensible header gives the real encoding in the first two bytes of a GUID.</summary>
    private static WaveFormat Plain(WaveFormat format) => format is WaveFormatExtraData { Encoding: WaveFormatEncoding.Extensible, ExtraSize: >= 22 } header
        ? WaveFormat.CreateCustomFormat(
            (WaveFormatEncoding)BitConverter.ToUInt16(header.ExtraData, 6),
            format.SampleRate, format.Channels, format.AverageBytesPerSecond, format.BlockAlign, format.BitsPerSample)
        : format;

    private static bool IsCutShort(FileInfo file)
    {
        using var header = new BinaryReader(file.OpenRead());
        header.ReadUInt32();

        // A writer that cannot know the size puts the largest.
        return header.ReadUInt32() is var size and not uint.MaxValue && size > file.Length;
    }
}
