namespace KernelDsl.Tests.Language;

/// <summary>Runs a function in a kernel, on inputs from a buffer so that nothing is folded, and compares it with the same delegate on .NET.</summary>
internal static class Agreement
{
    public static int[] SmallIntegers { get; } = [.. Enumerable.Range(-5, 45)];

    public static TOut[] Run<TIn, TOut>(Backend backend, TIn[] inputs, Func<TIn, TOut> function)
        where TIn : unmanaged
        where TOut : unmanaged => Run(TestDevices.Get(backend), inputs, function);

    public static TOut[] Run<TIn, TOut>(Device device, TIn[] inputs, Func<TIn, TOut> function)
        where TIn : unmanaged
        where TOut : unmanaged
    {
        using var source = device.Upload(inputs);
        using var results = device.Allocate<TOut>(inputs.Length);
        device.For(inputs.Length, i => results[i] = function(source[i]));
        return results.ToArray();
    }

    public static void Check<TIn, TOut>(Backend backend, TIn[] inputs, Func<TIn, TOut> function)
        where TIn : unmanaged
        where TOut : unmanaged => Check(TestDevices.Get(backend), inputs, function);

    public static void Check<TIn, TOut>(Device device, TIn[] inputs, Func<TIn, TOut> function)
        where TIn : unmanaged
        where TOut : unmanaged => Assert.Equal(inputs.Select(function), Run(device, inputs, function));
}
