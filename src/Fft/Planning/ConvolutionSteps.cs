namespace KernelDsl.Fourier;

/// <summary>
/// The steps of a convolution, on arrays shaped [count, convolved axes]. Each axis is padded only as it is transformed
/// and cropped as soon as it is transformed back, so no zero is ever stored and no line of zeros is transformed.
/// </summary>
internal sealed class ConvolutionSteps
{
    private readonly Convolution convolution;
    private readonly bool isReal, mayPair;
    private readonly int rank;
    private readonly int[] signal, kernel, padded;

    public ConvolutionSteps(Problem problem, Engine engine)
    {
        (convolution, isReal, rank) = (problem.Convolution!, !problem.Element.IsComplex, problem.Convolution!.Rank);
        mayPair = !problem.Element.IsHalf;
        signal = [Factoring.Product(problem.Shape.Values.AsSpan(..^rank)), .. problem.Shape.Values[^rank..]];
        kernel = [convolution.Kernels, .. convolution.KernelShape.Values[^rank..]];
        padded = [.. signal];
        for (int axis = 1; axis <= rank && convolution.Mode != ConvolveMode.Circular; axis++)
        {
            // What wraps around may land on the part that is cropped.
            var (start, length) = Window(axis);
            long least = Math.Max(Math.Max((long)signal[axis] + kernel[axis] - 1 - start, (long)start + length), Math.Max(signal[axis], kernel[axis]));
            padded[axis] = checked((int)engine.PaddedLength(least, problem.Element.Real, IsHalved(axis) ? 2 : 1));
        }
    }

    public int[] SignalShape => signal;

    public int[] KernelShape => kernel;

    /// <summary>The spectrum carries the inverse's scaling.</summary>
    public List<AxisStep> ForKernel()
    {
        var steps = new List<AxisStep>();
        for (int axis = rank; axis >= 1; axis--)
        {
            List<Stage> chain = IsHalved(axis) ? RealStages.Forward(padded[axis]) : [ComplexStages.Forward(padded[axis])];
            chain[0] = convolution.Correlates ? Mirrored(chain[0], axis) : chain[0].Padded(kernel[axis]);
            steps.Add(new(axis, chain, SpectrumLength(axis)));
        }

        steps[^1] = steps[^1].Scaled(1 / padded.Skip(1).Aggregate(1.0, (product, length) => product * length));
        return steps;
    }

    public List<AxisStep> ForSignal()
    {
        var steps = new List<AxisStep>();
        for (int axis = rank; axis > 1; axis--)
            steps.Add(Forward(axis));

        var (there, back) = (Forward(1), Inverse(1));
        int inner = Factoring.Product([.. Enumerable.Range(2, rank - 1).Select(SpectrumLength)]);
        steps.Add(back with
        {
            Chain = [.. there.Chain[..^1], there.Chain[^1].TimesSpectrum(inner, kernel[0]), .. back.Chain],
            ReadsPairs = there.ReadsPairs,
            Repeats = kernel[0],
        });
        for (int axis = 2; axis <= rank; axis++)
            steps.Add(Inverse(axis));
        return steps;
    }

    private bool IsHalved(int axis) => isReal && axis == rank;

    private int SpectrumLength(int axis) => IsHalved(axis) ? padded[axis] / 2 + 1 : padded[axis];

    private (int Start, int Length) Window(int axis) => convolution.Window(signal[axis], kernel[axis]);

    private AxisStep Forward(int axis)
    {
        bool paired = mayPair && IsHalved(axis) && (signal[axis] | padded[axis]) % 2 == 0;
        List<Stage> chain = IsHalved(axis) ? RealStages.Forward(padded[axis], paired) : [ComplexStages.Forward(padded[axis])];
        chain[0] = chain[0].Padded(paired ? signal[axis] / 2 : signal[axis]);
        return new(axis, chain, SpectrumLength(axis)) { ReadsPairs = paired };
    }

    private AxisStep Inverse(int axis)
    {
        var (start, length) = Window(axis);
        bool paired = mayPair && IsHalved(axis) && (start | length | padded[axis]) % 2 == 0;
        var stage = IsHalved(axis) ? RealStages.Inverse(padded[axis], paired) : ComplexStages.Inverse(padded[axis]);
        return new(axis, [paired ? stage.Cropped(start / 2, length / 2) : stage.Cropped(start, length)], length)
        {
            GivesReals = IsHalved(axis),
            WritesPairs = paired,
        };
    }

    // Correlation is convolution with the kernel's conjugate mirror image. On a circle, element 0 stays where it is.
    private Stage Mirrored(Stage stage, int axis) => stage.ReadingThrough((pass, _, j, read) =>
    {
        var index = convolution.Mode == ConvolveMode.Circular ? Position.Select(j.Is(0), 0, padded[axis] - j) : kernel[axis] - 1 - j;
        var value = pass.Where(index.IsWithin(0, kernel[axis]), () => read(index.Within(0, kernel[axis])));
        return axis == rank ? value.Conjugate : value;
    });
}
