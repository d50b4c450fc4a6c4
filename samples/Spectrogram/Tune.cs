using KernelDsl;
using NAudio.Wave;

namespace Samples;

internal static class Tune
{
    private const int Rate = 16_000, Seconds = 6;

    private static readonly float[] Notes = [262, 330, 392, 523, 440, 349, 392, 262];

    /// <summary>Plucked notes, under a siren that rises and wavers.</summary>
    public static Sound Play(Device device)
    {
        using var samples = device.Allocate<float>(Rate * Seconds);
        device.For(samples.Length, i =>
        {
            float time = (float)i / Rate;

            // The siren starts at a quarter of the rate.
            float value = 0.05f * MathF.Sin(MathF.PI * time / Seconds) * Wave(i % 4 / 4f + 220 * time * time + 60 * MathF.Sin(9 * time));

            var (note, sample) = Math.DivRem(i, samples.Length / Notes.Length);
            float age = (float)sample / Rate, pluck = ShaderMath.SmoothStep(0, 0.01f, age);
            for (int harmonic = 1; harmonic <= 9; harmonic++)
                value += 0.3f / harmonic * MathF.Exp(-(4 + harmonic) * age) * pluck * Wave(harmonic * Notes[note] * age);
            samples[i] = value;
        });

        var bytes = new MemoryStream(samples.Reinterpret<byte>().ToArray());
        var format = WaveFormat.CreateIeeeFloatWaveFormat(Rate, channels: 1);
        return new Sound(new RawSourceWaveStream(bytes, format), format, "a made-up tune");
    }

    private static float Wave(float turns) => float.SinPi(2 * turns);
}
