using System.Text;

namespace KernelDsl.Tests.Samples;

public class SpectrogramTests
{
    private const int Rate = 8000, Pcm = 1, Float = 3, MuLaw = 7;

    private static readonly SampleProgram Spectrogram = new("Spectrogram");

    [Theory]
    [InlineData(Pcm, 8, 1, false, "cpu")]
    [InlineData(Pcm, 16, 2, false, "vulkan")]
    [InlineData(Pcm, 24, 6, true, "cpu")]
    [InlineData(Pcm, 32, 1, false, "cpu")]
    [InlineData(Float, 32, 3, true, "cpu")]
    [InlineData(Float, 64, 1, false, "cpu")]
    public void Two_tones_are_drawn_at_their_times_and_frequencies(int encoding, int bits, int channels, bool isExtensible, string backend)
    {
        // Neighbouring channels are in opposite phase, so mixing them down would give silence.
        byte[] file = Wav(encoding, bits, channels, isExtensible, 12_800, (i, channel) =>
            (channel % 2 == 0 ? 1 : -1) * (i < 6400 ? 0.8 * Tone(1000, i) : 0.2 * Tone(3000, i)));

        var picture = (Spectrogram with { Backend = backend }).Draw(file, out string printed);

        Assert.Equal((1000.0, 3000.0), (Loudest(picture, column: 300), Loudest(picture, column: 1000)));
        Assert.Contains("Strongest frequency: 1000 Hz", printed);
        Assert.Contains($"{channels} x 8000 Hz", printed);
    }

    [Fact]
    public void A_click_in_a_long_recording_is_not_missed()
    {
        var picture = Spectrogram.Draw(Wav(Pcm, 16, 1, false, 1280 * 2048, (i, _) => i == 700 * 2048 + 768 ? 0.9 : 0));

        Assert.Equal([700], Enumerable.Range(0, picture.Columns).Where(column => picture[100, column, 1] > 200));
    }

    [Fact]
    public void One_silent_sample_and_no_file_at_all_both_give_a_picture()
    {
        Spectrogram.Draw(Wav(Pcm, 16, 1, false, 1, (_, _) => 0), out string silent);
        Spectrogram.Draw(null, out string ownTune);

        Assert.Contains("silent", silent);
        Assert.Contains("6 s", ownTune);
    }

    [Fact]
    public void A_file_that_cannot_be_read_is_explained()
    {
        Assert.Contains("empty", Spectrogram.Refusal([]));
        Assert.Contains("not a WAV", Spectrogram.Refusal("ID3 and then an MP3 file"u8.ToArray()));
        Assert.Contains("no samples", Spectrogram.Refusal(Wav(Pcm, 16, 1, false, 0, (_, _) => 0)));
        Assert.Contains("MuLaw", Spectrogram.Refusal(Wav(MuLaw, 8, 1, true, 10, (_, _) => 0)));
        Assert.Contains("NaN", Spectrogram.Refusal(Wav(Float, 32, 1, false, 10, (i, _) => i == 5 ? double.NaN : 0)));
    }

    [Fact]
    public void A_file_that_is_cut_short_is_drawn_with_a_warning()
    {
        using var folder = new ScratchFolder();

        var result = Spectrogram.Run(folder, folder.Write("cut.wav", Wav(Pcm, 16, 2, false, 4000, (i, _) => Tone(500, i) / 2)[..^1001]));

        Assert.Contains("500 Hz", result.RequireSuccess());
        Assert.Contains("shorter than its header", result.Errors);
    }

    private static double Tone(int frequency, int i) => Math.Sin(Math.Tau * frequency * i / Rate);

    private static double Loudest(Bitmap picture, int column) =>
        (picture.Rows - 1 - Enumerable.Range(0, picture.Rows).MaxBy(row => picture[row, column, 1])) * (Rate / 2.0) / (picture.Rows - 1);

    private static byte[] Wav(int encoding, int bits, int channels, bool isExtensible, int length, Func<int, int, double> sample)
    {
        byte[] format =
        [
            .. Little(isExtensible ? 0xFFFE : encoding, 2), .. Little(channels, 2), .. Little(Rate, 4), .. Little(Rate * channels * bits / 8, 4),
            .. Little(channels * bits / 8, 2), .. Little(bits, 2),
        ];
        if (isExtensible)
            format = [.. format, .. Little(22, 2), .. Little(bits, 2), .. Little(0, 4),
                .. new Guid($"{encoding:x8}-0000-0010-8000-00aa00389b71").ToByteArray()];
        byte[] data = [.. Enumerable.Range(0, length * channels).Select(i => sample(i / channels, i % channels)).SelectMany(value => (encoding, bits) switch
        {
            (Float, 32) => BitConverter.GetBytes((float)value),
            (Float, _) => BitConverter.GetBytes(value),
            _ => Little((long)Math.Round(value * (1L << bits - 1)) + (bits == 8 ? 128 : 0), bits / 8),
        })];
        return Chunk("RIFF", [.. "WAVE"u8, .. Chunk("JUNK", [1, 2, 3]), .. Chunk("fmt ", format), .. Chunk("data", data)]);

        static byte[] Little(long value, int size) => BitConverter.GetBytes(value)[..size];
        static byte[] Chunk(string name, byte[] body) => [.. Encoding.ASCII.GetBytes(name), .. Little(body.Length, 4), .. body, .. new byte[body.Length % 2]];
    }
}
