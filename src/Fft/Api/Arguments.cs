using KernelDsl.Runtime;

namespace KernelDsl.Fourier;

/// <summary>Checks what users pass, and turns it into a <see cref="Problem"/>.</summary>
internal static class Arguments
{
    public static Element Complex<T>() => Element.Of<T>() is { IsComplex: true } element ? element : throw new ArgumentException(
        $"This transform takes ComplexF, Complex or ComplexH, not {typeof(T).Name}. For real values, use Fft.ForwardReal or Fft.Dct.");

    public static Element Real<T>() => Element.Of<T>() is { IsComplex: false } element
        ? element
        : throw new ArgumentException($"This transform takes float, double or Half, not {typeof(T).Name}.");

    public static Element RealOrComplex<T>() => Element.Of<T>()
        ?? throw new ArgumentException($"This takes float, double, Half, ComplexF, Complex or ComplexH, not {typeof(T).Name}.");

    public static UntypedBuffer Live<T>(Buffer<T> buffer, string name)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(buffer, name);
        if (buffer.ViewAs(name).Offset % 4 != 0 && typeof(T) == typeof(ComplexH))
            throw new ArgumentException($"The view starts at byte {buffer.View.Offset}, but ComplexH must start at a multiple of 4 here.", name);
        return ((IBuffer)buffer).Untyped;
    }

    /// <summary>A copy of a shape that a buffer could have.</summary>
    public static int[] Shape(IReadOnlyList<int> shape)
    {
        ArgumentNullException.ThrowIfNull(shape);
        int[] copy = [.. shape];
        _ = Shapes.Count(copy);
        return copy;
    }

    /// <summary>All axes for null, and none negative.</summary>
    public static int[] Axes(int[]? axes, int[] shape)
    {
        int[] found = new int[axes?.Length ?? shape.Length];
        for (int i = 0; i < found.Length; i++)
        {
            int axis = axes?[i] ?? i;
            if (axis < -shape.Length || axis >= shape.Length)
                throw new ArgumentOutOfRangeException(nameof(axes), $"The shape {Shapes.Text(shape)} has no axis {axis}.");
            found[i] = axis < 0 ? axis + shape.Length : axis;
            if (found.AsSpan(0, i).Contains(found[i]))
                throw new ArgumentException($"The axes {Shapes.Text(axes)} name axis {found[i]} twice.", nameof(axes));
        }

        return found;
    }

    public static Problem Transform(Operation operation, Element element, int[] shape, int[]? axes, FftNorm norm)
    {
        if (norm is < FftNorm.Backward or > FftNorm.Forward)
            throw new ArgumentOutOfRangeException(nameof(norm), norm, "Use FftNorm.Backward, Ortho or Forward.");
        int[] chosen = Axes(axes, shape);
        foreach (int axis in chosen)
        {
            if (shape[axis] == 0)
                throw new ArgumentException($"Axis {axis} of the shape {Shapes.Text(shape)} has length 0. A transform needs at least 1 point.");
        }

        if (chosen.Length == 0 && operation is Operation.ForwardReal or Operation.InverseReal)
            throw new ArgumentException($"A real transform needs at least one axis of the shape {Shapes.Text(shape)}.", nameof(axes));
        return new Problem(operation, element, shape, chosen, norm);
    }

    public static Problem RealTransform<TSource, TResult>(int[] shape, int[]? axes, FftNorm norm)
    {
        var source = RealOrComplex<TSource>();
        var problem = Transform(source.IsComplex ? Operation.InverseReal : Operation.ForwardReal, source, shape, axes, norm);
        return Element.Of<TResult>() == problem.ResultElement ? problem : throw new ArgumentException(
            $"No real transform turns {typeof(TSource).Name} into {typeof(TResult).Name}. "
            + "Pair float with ComplexF, double with Complex, or Half with ComplexH.");
    }

    public static Problem Dct(Operation operation, Element element, int[] shape, int type, int[]? axes, FftNorm norm)
    {
        if (type is < 1 or > 4)
            throw new ArgumentOutOfRangeException(nameof(type), type, "A DCT's type is 1, 2, 3 or 4.");
        var problem = Transform(operation, element, shape, axes, norm) with { DctType = type };
        foreach (int axis in problem.Axes.Values)
        {
            if (type == 1 && shape[axis] == 1)
                throw new ArgumentException($"A DCT of type 1 needs at least 2 points, but axis {axis} of the shape {Shapes.Text(shape)} has 1.");
        }

        return problem;
    }

    /// <summary>The problem of turning this spectrum into <paramref name="length"/> reals along its last transformed axis.</summary>
    public static Problem InverseReal(Element element, int[] spectrum, int? length, int[]? axes, FftNorm norm)
    {
        var problem = Transform(Operation.InverseReal, element, spectrum, axes, norm);
        int axis = problem.Axes[^1];
        long reals = length ?? 2L * (spectrum[axis] - 1);
        if (reals is < 1 or > int.MaxValue || reals / 2 + 1 != spectrum[axis])
        {
            throw new ArgumentException(
                $"Axis {axis} of the shape {Shapes.Text(spectrum)} is the spectrum of {Math.Max(1, 2L * spectrum[axis] - 2)} to "
                + $"{2L * spectrum[axis] - 1} real points, not of {reals}. Pass the signal's length.", nameof(length));
        }

        int[] shape = [.. spectrum];
        shape[axis] = (int)reals;
        return problem with { Shape = shape };
    }

    public static Problem Convolution(Element element, int[] signal, int[] kernel, int rank, ConvolveMode mode, bool correlates)
    {
        if (mode is < ConvolveMode.Full or > ConvolveMode.Circular)
            throw new ArgumentOutOfRangeException(nameof(mode), mode, "Use ConvolveMode.Full, Same, Valid or Circular.");
        string both = $"The signal's shape is {Shapes.Text(signal)} and the kernel's is {Shapes.Text(kernel)}";
        if (rank < 1 || rank > signal.Length || rank > kernel.Length)
            throw new ArgumentException($"{both}, so their last {rank} axes cannot be convolved. Reshape one of them.");
        if (kernel.Contains(0) || signal.AsSpan(^rank).Contains(0))
            throw new ArgumentException($"{both}. A convolution needs at least 1 point on each axis.");

        var sizes = signal[^rank..].Zip(kernel[^rank..]).ToList();
        bool kernelIsLonger = sizes.Exists(size => size.Second > size.First);
        if (mode == ConvolveMode.Circular && kernelIsLonger)
            throw new ArgumentException($"{both}. In a circular convolution the kernel is no longer than the signal. Pad the signal.");
        if (mode == ConvolveMode.Valid && kernelIsLonger && sizes.Exists(size => size.Second < size.First))
            throw new ArgumentException($"{both}. In the mode Valid, one must be at least as long as the other on every axis.");
        return new Problem(Operation.Convolve, element, signal, Array.Empty<int>(), FftNorm.Backward) { Convolution = new(kernel, rank, mode, correlates) };
    }

    public static void RequireFit(UntypedBuffer buffer, int[] shape, Device device, string name)
    {
        if (buffer.View.Device != device)
            throw new ArgumentException($"The {name} is on another device ({buffer.View.Device}) than the transform ({device}). Copy it across.", name);
        if (!buffer.Shape.AsSpan().SequenceEqual(shape))
            throw new ArgumentException($"The {name} has the shape {Shapes.Text(buffer.Shape)}, but this transform needs {Shapes.Text(shape)}.", name);
    }

    public static void RequireApart(BufferView source, BufferView destination, bool mayBeSame)
    {
        if (source.Overlaps(destination) && !(mayBeSame && source == destination))
        {
            throw new ArgumentException(
                $"The source (bytes {source.Offset} to {source.Offset + source.Size}) and the destination (bytes {destination.Offset} to "
                + $"{destination.Offset + destination.Size}) overlap. Use separate buffers.", nameof(destination));
        }
    }
}
