using KernelDsl;

namespace Samples;

/// <summary>Cuts a sound into overlapping frames, and finds the power at each frequency of each.</summary>
internal sealed class Analysis
{
    public const int Columns = 1280, Bins = FrameSize / 2 + 1;

    // A long sound goes through the device a batch of columns at a time.
    private const int FrameSize = 1024, Batch = 32;

    private readonly Sound sound;
    private readonly int framesPerColumn, hop;

    public Analysis(Sound sound)
    {
        // Frames overlap by at least half, so that no click falls between two. A column holds as many as that takes.
        this.sound = sound;
        framesPerColumn = (int)Math.Ceiling((double)sound.Length / Columns / (FrameSize / 2));
        hop = (int)Math.Ceiling((double)sound.Length / Columns / framesPerColumn);
    }

    public double Seconds => (double)Columns * framesPerColumn * hop / sound.SampleRate;

    public double FrequencyOf(int bin) => (double)bin * sound.SampleRate / FrameSize;

    /// <summary>By column and bin. The channels' powers are added, since their samples could cancel.</summary>
    public Buffer<float> Power(Device device)
    {
        int channels = sound.Channels;
        using var audio = device.Allocate<float>((Batch * framesPerColumn - 1) * hop + FrameSize, channels);
        using var spectra = device.Allocate<float>(Batch, framesPerColumn * channels, Bins);

        // The window, the transform and the squaring become one kernel.
        using var plan = Fft.PlanReal<float, ComplexF>(device, [Batch * framesPerColumn, channels, FrameSize], axes: [2])
            .Load(i =>
            {
                var (frame, channel, k) = ShaderMath.Unflatten(i, channels, FrameSize);
                return audio[frame * hop + k, channel] * (0.5f - 0.5f * MathF.Cos(MathF.Tau * k / FrameSize));
            })
            .Store((i, z) => spectra[i] = z.MagnitudeSquared);

        var power = device.Allocate<float>(Columns, Bins);
        float[] samples = new float[audio.Length];
        for (int column = 0; column < Columns; column += Batch)
        {
            sound.Read((long)column * framesPerColumn * hop - FrameSize / 2, samples);
            audio.CopyFrom(samples);
            plan.Run();
            Reduce.Sum(spectra, axes: [1], into: power.Slice(column * Bins, Batch * Bins).Reshape(Batch, Bins));
        }

        return power;
    }
}
