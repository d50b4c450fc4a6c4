// Version1.g.cs is what format 1 stored for this file. Neither may change: the key of each shader holds its line and its text.
using System.Numerics;
using System.Runtime.CompilerServices;

public sealed class Program(int offset)
{
    private static readonly short[] Weights = [3, -1, 4, 1];

    private static ReadOnlySpan<byte> Digits => [2, 7, 1, 8];

    public static int[] Run(Device device) => new Program(1000).Compute(device);

    private static T Cube<T>(T x) where T : IMultiplyOperators<T, T, T> => x * x * x;

    private static T Rounded<T>(T x) where T : IFloatingPoint<T> => T.Round(x, MidpointRounding.AwayFromZero);

    private int[] Compute(Device device)
    {
        using var results = device.Allocate<int>(2, 8);
        var step = new Variable<int>(5);
        long scale = 7;
        var twice = Shader.Function((int x) => 2 * x);
        Shader.Create((Buffer<int> output, Ratio ratio) =>
        {
            int i = Invocation.GlobalId.X, total = offset * i;
            Span<int> tile = Workgroup.Shared<int>(8), own = stackalloc int[4];
            tile[Invocation.LocalIndex] = Weights[i & 3] + Digits[^1];
            Workgroup.Barrier();
            for (int k = 0; k < tile.Length; k++)
            {
                switch (k % 3)
                {
                    case 0:
                        if (k > i)
                            break;
                        continue;
                    case 1:
                        own[k & 3] += tile[k] << 2;
                        break;
                }

                total += own[1..][0];
            }

            Pair pair = default;
            pair[i & 1] = (float)Rounded(i * 0.5) + MathF.Abs(Vector2.Dot(new(i, 1), Vector2.One));
            Func<int, int> add = x => x + total++;
            var (quotient, rest) = Math.DivRem(add(i), 7);
            output[0, i] = checked((int)(total * scale)) + (i > 3 ? quotient : -rest) + (int)(pair[0] + (float)(Half)pair[1]);
            Atomic.Add(ref output[1, i], twice(Cube(ratio with { Top = i }).Top) + step.Value + Shader.Constant(output.Size(1)));
        }, new ShaderOptions { WorkgroupSize = 8 }).Run(Launch.Workgroups(1), results, new Ratio(1, 2));
        return results.ToArray();
    }
}

[ShaderFunction]
public readonly record struct Ratio(int Top, byte Bottom) : IMultiplyOperators<Ratio, Ratio, Ratio>
{
    public static Ratio operator *(Ratio a, Ratio b) => new(a.Top * b.Top, (byte)(a.Bottom * b.Bottom));
}

[InlineArray(2)]
public struct Pair
{
    private float element;
}
