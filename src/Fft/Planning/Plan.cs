namespace KernelDsl.Fourier;

/// <summary>A problem's passes on one kind of device. It is plain data: nothing is compiled or allocated.</summary>
internal sealed class Plan
{
    /// <exception cref="OverflowException">Some array on the way has too many elements to index.</exception>
    public Plan(Problem problem, Engine engine)
    {
        Problem = problem;
        HasPlanarTables = engine.HasVectorLanes;
        var convolution = problem.Convolution is null ? null : new ConvolutionSteps(problem, engine);
        var (shape, steps) = problem.Operation switch
        {
            Operation.KernelSpectrum => (convolution!.KernelShape, convolution.ForKernel()),
            Operation.Convolve => (convolution!.SignalShape, convolution.ForSignal()),
            _ => (problem.SourceShape, TransformSteps.For(problem)),
        };
        Passes = ToPasses([.. shape], steps, engine);
        ResultBytes = BytesWritten(Passes[^1].Pass);
        Pass[] passes = [.. Passes.Select(entry => entry.Pass)];
        (Apart, InPlace) = (new Route(passes, sourceIsDestination: problem.HasLoad), new Route(passes, sourceIsDestination: true));
    }

    public Problem Problem { get; }

    public IReadOnlyList<(Pass Pass, Schedule Schedule)> Passes { get; }

    public bool HasPlanarTables { get; }

    public long ResultBytes { get; }

    /// <summary>For a destination that is not the source. A load hook may read the destination, so with one this is no different.</summary>
    public Route Apart { get; }

    public Route InPlace { get; }

    public static long BytesWritten(Pass pass) => (long)pass.Lines.Outer * pass.Sink.Length * pass.Sink.Inner * pass.Sink.ElementBytes(pass.Real);

    private List<(Pass, Schedule)> ToPasses(int[] shape, List<AxisStep> steps, Engine engine)
    {
        var list = new PassList(engine, Problem.Element.Real);
        var kind = Problem.Element.Kind;
        for (int s = 0; s < steps.Count; s++)
        {
            // Axis -1 stands for an axis of length 1 after the last.
            var step = steps[s];
            int axis = step.Axis < 0 ? shape.Length : step.Axis;
            int inner = step.Axis < 0 ? 1 : Factoring.Product(shape.AsSpan(axis + 1));
            var source = new Port(kind, step.Axis < 0 ? 1 : shape[axis], inner) { Repeats = step.Repeats };
            if (s == 0)
                source = source with { IsHook = Problem.HasLoad, NonZero = NonZeroRanges(shape) };

            kind = s == steps.Count - 1 ? Problem.ResultElement.Kind : step.GivesReals ? ElementKind.Real : ElementKind.Complex;
            var sink = new Port(kind, step.Length, inner) { IsHook = s == steps.Count - 1 && Problem.HasStore };
            if (step.Axis >= 0)
            {
                shape[axis] = step.Length;
                shape[0] = checked(shape[0] * step.Repeats);
            }

            list.Add(step.Axis, Factoring.Product(shape.AsSpan(0, axis)), step.ReadsPairs ? AsPairs(source) : source, step.Chain,
                step.WritesPairs ? AsPairs(sink) : sink);
        }

        return list.Passes;
    }

    private static Port AsPairs(Port reals) => reals with { Kind = ElementKind.Complex, Length = reals.Length / 2 };

    private List<NonZeroRange> NonZeroRanges(int[] shape)
    {
        var ranges = new List<NonZeroRange>();
        for (int axis = 0; Problem.NonZero is { } bounds && axis < shape.Length; axis++)
        {
            if (bounds[2 * axis + 1] - bounds[2 * axis] < shape[axis])
                ranges.Add(new(Factoring.Product(shape.AsSpan(axis + 1)), shape[axis], bounds[2 * axis], bounds[2 * axis + 1]));
        }

        return ranges;
    }
}
