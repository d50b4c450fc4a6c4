using System.Numerics;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier;

internal enum Operation { Forward, Inverse, Filter, ForwardReal, InverseReal, Dct, InverseDct, KernelSpectrum, Convolve }

/// <summary>A few integers that compare by value. The array is never changed.</summary>
internal readonly record struct Numbers(int[] Values)
{
    public static implicit operator Numbers(int[] values) => new(values);

    public int Count => Values.Length;

    public int this[Index index] => Values[index];

    public bool Equals(Numbers other) => Values.AsSpan().SequenceEqual(other.Values);

    public override int GetHashCode()
    {
        int hash = 0;
        foreach (int value in Values.AsSpan())
            hash = hash * 31 + value;
        return hash;
    }

    public override string ToString() => $"[{string.Join(", ", Values.Select(value => value.ToString(System.Globalization.CultureInfo.InvariantCulture)))}]";
}

/// <summary>An element type that transforms take.</summary>
internal readonly record struct Element(ElementKind Kind, ScalarType Real)
{
    public bool IsComplex => Kind is ElementKind.Complex or ElementKind.HalfComplex;

    public bool IsHalf => Kind is ElementKind.HalfComplex or ElementKind.HalfReal;

    public int Bytes => (IsComplex ? 2 : 1) * (IsHalf ? 2 : Real.Size());

    public Element AsComplex => this with { Kind = IsHalf ? ElementKind.HalfComplex : ElementKind.Complex };

    public Element AsReal => this with { Kind = IsHalf ? ElementKind.HalfReal : ElementKind.Real };

    public static Element? Of<T>() =>
        typeof(T) == typeof(ComplexF) ? new(ElementKind.Complex, ScalarType.Float32)
        : typeof(T) == typeof(Complex) ? new(ElementKind.Complex, ScalarType.Float64)
        : typeof(T) == typeof(ComplexH) ? new(ElementKind.HalfComplex, ScalarType.Float32)
        : typeof(T) == typeof(float) ? new(ElementKind.Real, ScalarType.Float32)
        : typeof(T) == typeof(double) ? new(ElementKind.Real, ScalarType.Float64)
        : typeof(T) == typeof(Half) ? new(ElementKind.HalfReal, ScalarType.Float32)
        : null;
}

/// <summary>All that a plan depends on, beside the device. It has been checked, and is the plan's key in the cache.</summary>
/// <param name="Operation">What is computed.</param>
/// <param name="Element">The source's type.</param>
/// <param name="Shape">The signal's shape: for a real transform in either direction, that of the reals.</param>
/// <param name="Axes">Distinct and not negative. A real transform halves the last of them.</param>
/// <param name="Norm">The scaling.</param>
internal sealed record Problem(Operation Operation, Element Element, Numbers Shape, Numbers Axes, FftNorm Norm)
{
    public int DctType { get; init; }

    public bool HasLoad { get; init; }

    public bool HasStore { get; init; }

    /// <summary>For each axis of the source, the start and the end of its non-zero elements. Null if any may be.</summary>
    public Numbers? NonZero { get; init; }

    public Convolution? Convolution { get; init; }

    public Element ResultElement => Operation switch
    {
        Operation.ForwardReal => Element.AsComplex,
        Operation.InverseReal => Element.AsReal,
        Operation.KernelSpectrum => Element with { Kind = ElementKind.Complex },
        _ => Element,
    };

    public int[] SourceShape => Operation switch
    {
        Operation.InverseReal => HalvedShape(),
        Operation.KernelSpectrum => Convolution!.KernelShape.Values,
        _ => Shape.Values,
    };

    /// <summary>A kernel's spectrum has none to ask for: its padding is the plan's choice.</summary>
    public int[] ResultShape => Operation switch
    {
        Operation.ForwardReal => HalvedShape(),
        Operation.Convolve => Convolution!.ResultShape(Shape),
        _ => Shape.Values,
    };

    private int[] HalvedShape()
    {
        int[] shape = [.. Shape.Values];
        shape[Axes[^1]] = shape[Axes[^1]] / 2 + 1;
        return shape;
    }
}

/// <summary>The last <paramref name="Rank"/> axes are convolved. The signal's other axes count signals, and the kernel's count kernels.</summary>
internal sealed record Convolution(Numbers KernelShape, int Rank, ConvolveMode Mode, bool Correlates)
{
    public int Kernels => Factoring.Product(KernelShape.Values.AsSpan(..^Rank));

    public int[] ResultShape(Numbers signal) =>
    [
        .. signal.Values[..^Rank], .. KernelShape.Values[..^Rank],
        .. Enumerable.Range(0, Rank).Select(axis => Window(signal[^(Rank - axis)], KernelShape[^(Rank - axis)]).Length),
    ];

    /// <summary>The part of the full result that the mode keeps, along one axis.</summary>
    public (int Start, int Length) Window(int signal, int kernel) => Mode switch
    {
        ConvolveMode.Full => (0, checked(signal + kernel - 1)),
        ConvolveMode.Same => ((kernel - 1) / 2, signal),
        ConvolveMode.Valid => (Math.Min(signal, kernel) - 1, Math.Abs(signal - kernel) + 1),
        _ => (0, signal),
    };
}
