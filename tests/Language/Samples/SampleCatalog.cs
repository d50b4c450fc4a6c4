global using Sample = System.Func<int, long>;

using System.Reflection;

namespace KernelDsl.Tests.Samples;

/// <summary>
/// A sample is a public static method that gives a shader function, whose results must be .NET's for all small integers.
/// This folder uses no test framework, so that tests/Generator can also build it as a user's Debug and Release builds would.
/// </summary>
public static class SampleCatalog
{
    public static int[] Inputs => [.. Enumerable.Range(-7, 48)];

    public static IEnumerable<Type> Groups(Assembly assembly) =>
        assembly.GetTypes().Where(type => type.Namespace == typeof(SampleCatalog).Namespace && type.Name.EndsWith("Samples"));

    public static IEnumerable<MethodInfo> SamplesOf(Type group) =>
        group.GetMethods(BindingFlags.Public | BindingFlags.Static).Where(method => method.ReturnType == typeof(Sample));

    /// <summary>Runs the samples in one kernel, and describes each that differs from .NET.</summary>
    public static List<string> Differences(Device device, IReadOnlyList<MethodInfo> methods)
    {
        Sample[] samples = [.. methods.Select(method => method.CreateDelegate<Func<Sample>>()())];
        var all = Shader.Function((int which, int x) => 0L);
        for (int i = 0; i < samples.Length; i++)
        {
            var (index, sample, others) = (i, samples[i], all);
            all = Shader.Function((int which, int x) => which == index ? sample(x) : others(which, x));
        }

        using var inputs = device.Upload(Inputs);
        using var results = device.Allocate<long>(samples.Length, inputs.Length);
        device.For(samples.Length, inputs.Length, (which, i) => results[which, i] = all(which, inputs[i]));
        return
        [
            .. results.ToArray().Chunk(inputs.Length).SelectMany((row, which) => Inputs.Zip(row)
                .Where(pair => samples[which](pair.First) != pair.Second).Take(1)
                .Select(pair => $"{methods[which].Name}({pair.First}) is {pair.Second}, not {samples[which](pair.First)}")),
        ];
    }

    /// <summary>One number that depends on each value and on their order.</summary>
    public static long Mix(params ReadOnlySpan<long> values)
    {
        long hash = 0;
        foreach (long value in values)
            hash = hash * 1_000_003 + value;
        return hash;
    }

    public static long Bits(double value) => double.IsNaN(value) ? -1 : BitConverter.DoubleToInt64Bits(value);

    public static long Bit(bool value) => value ? 1 : 0;
}
