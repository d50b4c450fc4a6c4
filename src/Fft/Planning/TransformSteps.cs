namespace KernelDsl.Fourier;

/// <summary>A transform of several axes as steps along one axis at a time.</summary>
internal static class TransformSteps
{
    public static List<AxisStep> For(Problem problem)
    {
        var steps = problem.Operation switch
        {
            Operation.Forward => Complex(problem, problem.Axes.Values, ComplexStages.Forward),
            Operation.Inverse => Complex(problem, problem.Axes.Values, ComplexStages.Inverse),
            Operation.Filter => Filter(problem),
            Operation.ForwardReal => ForwardReal(problem),
            Operation.InverseReal => InverseReal(problem),
            _ => Dct(problem),
        };

        // With nothing to transform there is still the copy, and the hooks.
        if (steps.Count == 0)
            steps.Add(new(-1, [ComplexStages.Forward(1)], 1) { GivesReals = !problem.Element.IsComplex });
        steps[^1] = steps[^1].Scaled(Scale(problem));
        return steps;
    }

    private static double Scale(Problem problem)
    {
        double count = 1;
        foreach (int axis in problem.Axes.Values)
            count *= problem.DctType == 0 ? problem.Shape[axis] : DctStages.Period(problem.DctType, problem.Shape[axis]);
        bool isInverse = problem.Operation is not (Operation.Forward or Operation.ForwardReal or Operation.Dct);
        return problem.Norm == FftNorm.Ortho ? 1 / Math.Sqrt(count) : isInverse == (problem.Norm == FftNorm.Backward) ? 1 / count : 1;
    }

    // Rows come first: they read a source or a hook in order.
    private static List<AxisStep> Complex(Problem problem, int[] axes, Func<int, Stage> stage) =>
    [
        .. axes.Where(axis => problem.Shape[axis] > 1).OrderDescending()
            .Select(axis => new AxisStep(axis, [stage(problem.Shape[axis])], problem.Shape[axis])),
    ];

    // The outermost axis has the dearest accesses, so it is the one that goes there and back in a single pass.
    private static List<AxisStep> Filter(Problem problem)
    {
        var forward = Complex(problem, problem.Axes.Values, ComplexStages.Forward);
        var (axis, length) = forward.Count == 0 ? (-1, 1) : (forward[^1].Axis, forward[^1].Length);
        var spectrum = new Port(ElementKind.Complex, length, axis < 0 ? 1 : Factoring.Product(problem.Shape.Values.AsSpan(axis + 1)));
        var middle = new AxisStep(axis, [ComplexStages.Forward(length).Filtered(spectrum), ComplexStages.Inverse(length)], length);
        var inverse = Complex(problem, problem.Axes.Values, ComplexStages.Inverse).SkipLast(1).Reverse();
        return [.. forward.SkipLast(1), middle, .. inverse];
    }

    private static List<AxisStep> ForwardReal(Problem problem)
    {
        int axis = problem.Axes[^1], length = problem.Shape[axis];
        bool paired = HasPairs(problem, axis) && !problem.HasLoad && problem.NonZero is null;
        var real = new AxisStep(axis, RealStages.Forward(length, paired), length / 2 + 1) { ReadsPairs = paired };
        return [real, .. Complex(problem, problem.Axes.Values[..^1], ComplexStages.Forward)];
    }

    private static List<AxisStep> InverseReal(Problem problem)
    {
        int axis = problem.Axes[^1], length = problem.Shape[axis];
        bool paired = HasPairs(problem, axis) && !problem.HasStore;
        var real = new AxisStep(axis, [RealStages.Inverse(length, paired)], length) { GivesReals = true, WritesPairs = paired };
        return [.. Complex(problem, problem.Axes.Values[..^1], ComplexStages.Inverse), real];
    }

    private static List<AxisStep> Dct(Problem problem)
    {
        int type = problem.Operation == Operation.InverseDct && problem.DctType is 2 or 3 ? 5 - problem.DctType : problem.DctType;
        return
        [
            .. problem.Axes.Values.OrderDescending().Select(axis =>
                new AxisStep(axis, DctStages.Of(type, problem.Shape[axis], problem.Norm == FftNorm.Ortho), problem.Shape[axis]) { GivesReals = true }),
        ];
    }

    private static bool HasPairs(Problem problem, int axis) =>
        !problem.Element.IsHalf && problem.Shape[axis] % 2 == 0 && Factoring.Product(problem.Shape.Values.AsSpan(axis + 1)) == 1;
}
