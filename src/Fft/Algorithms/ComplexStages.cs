namespace KernelDsl.Fourier;

internal static class ComplexStages
{
    public static Stage Forward(int length) => new("forward", length);

    /// <summary>Unscaled.</summary>
    public static Stage Inverse(int length) => new("inverse", length)
    {
        Input = (_, _, index, read) => read(index).Swapped,
        Output = (_, _, index, value, write) => write(index, value.Swapped),
    };

    /// <summary>Reads a line of <paramref name="length"/> as if zeros followed it.</summary>
    public static Stage Padded(this Stage stage, int length) => stage.ReadingThrough(
        (pass, _, index, read) => pass.Where(index.IsBelow(length), () => read(index.Within(0, length))), keepsIndex: true);

    /// <summary>Keeps only <paramref name="length"/> outputs from <paramref name="start"/>.</summary>
    public static Stage Cropped(this Stage stage, int start, int length) => stage.WritingThrough(
        length,
        (pass, _, index, value, write) =>
            pass.Code.If(index.IsWithin(start, start + length), () => write(index.Within(start, start + length) - start, value)),
        keepsIndex: start == 0);

    /// <summary>Hands each output to the user's filter, with its flat index in the spectrum.</summary>
    public static Stage Filtered(this Stage stage, Port spectrum) => stage.WritingThrough(
        stage.OutputLength,
        (pass, line, index, value, write) => write(index, pass.Hooks.Filter(spectrum.FlatIndex(line, index), value)),
        keepsIndex: true) with
    { CallsFilter = true };

    /// <summary>Multiplies each output by the spectrum of one of <paramref name="kernels"/>, which the outer lines take in turn.</summary>
    public static Stage TimesSpectrum(this Stage stage, int inner, int kernels) => stage.WritingThrough(
        stage.OutputLength,
        (pass, line, index, value, write) =>
            write(index, value * pass.ReadSpectrum((line.Outer % kernels * stage.OutputLength + index) * inner + line.Inner)),
        keepsIndex: true) with
    { ReadsSpectrum = true };
}
