using KernelDsl;
using Samples;

const float Decibels = 90;

var sample = new Sample(
    "Draws the spectrogram of a sound, with time across and frequency upwards.",
    "A WAV file of PCM or floats, with any number of channels. Without one, a siren and a few notes are used.",
    defaultOutput: "spectrogram.png");

return sample.Run(args, (device, input) =>
{
    using var sound = input is null ? Tune.Play(device) : Sound.Open(input);
    var analysis = new Analysis(sound);
    using var power = analysis.Power(device);
    using var powerOfBins = Reduce.Sum(power, axes: [0]);
    float loudest = Reduce.Max(power);

    Console.WriteLine($"Sound: {sound}");
    Console.WriteLine($"Across: 0 to {analysis.Seconds:0.###} s. Upwards: 0 to {sound.SampleRate / 2} Hz. Colours: {Decibels} dB.");
    Console.WriteLine(loudest > 0 ? $"Strongest frequency: {analysis.FrequencyOf(Reduce.ArgMax(powerOfBins)):F0} Hz" : "It is silent.");

    var picture = device.Allocate<Pixel>(Analysis.Bins, Analysis.Columns);
    device.For(Analysis.Bins, Analysis.Columns, (bin, column) =>
    {
        float level = loudest > 0 ? 1 + 10 * MathF.Log10(power[column, bin] / loudest) / Decibels : 0;
        picture[Analysis.Bins - 1 - bin, column] = Palette.At(level);
    });
    return picture;
});
