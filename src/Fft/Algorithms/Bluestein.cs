using System.Numerics;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier;

/// <summary>A transform of any length as a convolution with a chirp, since 2jk = j² + k² - (k - j)².</summary>
internal static class Bluestein
{
    public static Stage[] Replace(Stage stage, Engine engine, ScalarType real)
    {
        int length = stage.Length, wanted = stage.IsHalved ? length / 2 + 1 : length;
        int padded = checked((int)engine.PaddedLength((long)length + wanted - 1, real));
        var chirp = Table.Of($"chirp {length}", length, j => Chirp(j, length));
        var spectrum = new Table(FormattableString.Invariant($"chirp spectrum {length} {wanted} {padded}"), padded, () =>
        {
            var values = new Complex[padded];
            for (int j = 0; j < length; j++)
            {
                values[(padded - j) % padded] = Complex.Conjugate(Chirp(j, length));
                if (j < wanted)
                    values[j] = values[(padded - j) % padded];
            }

            values = HostTransform.Forward(values);
            return k => values[k] / padded;
        });

        var forward = new Stage("Bluestein", padded)
        {
            Input = (pass, line, j, read) => pass.Where(
                j.IsBelow(length), () => stage.Input(pass, line, j.Within(0, length), read) * pass.Load(chirp, j.Within(0, length))),
            Output = (pass, _, k, value, write) => write(k, (value * pass.Load(spectrum, k)).Swapped),
            ReadsOwnIndex = stage.ReadsOwnIndex,
        };
        var back = stage with
        {
            Length = padded,
            Input = (_, _, k, read) => read(k),
            Output = (pass, line, k, value, write) => pass.Code.If(
                k.IsBelow(wanted), () => stage.Output(pass, line, k.Within(0, wanted), value.Swapped * pass.Load(chirp, k.Within(0, wanted)), write)),
            ReadsOwnIndex = true,
            IsHalved = false,
        };
        return [forward, back];
    }

    private static Complex Chirp(long j, long length) => UnitRoots.Of(j * j, 2 * length);
}
