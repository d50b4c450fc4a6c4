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
            float value = 0.05f * MathF.Sin(MathF.PI * time / Seconds) * Wave(4200 * time + 220 * time * time + 60 * MathF.Sin(9 * time));

            var (note, sample) = Math.DivRem(i, samples.Length / Notes.Length);
            float age = (float)sample / Rate;
            for (int harmonic = 1; harmonic <= 9; harmonic++)
                value += 0.3f / harmonic * MathF.Exp(-(5 + 1.5f * harmonic) * age) * Wave(harmonic * Notes[note] * age);
            samples[i] = value;
        });

        var bytes = new MemoryStream(samples.Reinterpret<byte>().ToArray());
        return new Sound(new RawSourceWaveStream(bytes, WaveFormat.CreateIeeeFloatWaveFormat(Rate, channels: 1)), "a made-up tune");
    }

    private static float Wave(float turns) => float.SinPi(2 * turns);
}
