using System.Collections.Concurrent;
using System.Numerics;

namespace KernelDsl.Tests.Library;

public class AccuracyTests(ITestOutputHelper output)
{
    private const double AllowedUlps = 4;

    /// <summary>Debug is left out, since it runs .NET's functions and not ours.</summary>
    public static TheoryData<Backend> Compilers => [.. TestDevices.Backends.Where(backend => backend != Backend.Debug)];

    [Theory, MemberData(nameof(Compilers))]
    public void Float_functions_are_within_four_ulp(Backend backend) => Sweep<float>(backend, TestDevices.IsFullRun ? 100_000 : 2_000);

    [Theory, MemberData(nameof(Compilers))]
    public void Double_functions_are_within_four_ulp(Backend backend) => Sweep<double>(backend, TestDevices.IsFullRun ? 10_000 : 300);

    [Theory, MemberData(nameof(Compilers))]
    public void Special_values_give_what_they_give_on_dotnet(Backend backend)
    {
        CheckSpecialValues<float>(TestDevices.Get(backend));
        CheckSpecialValues<double>(TestDevices.Get(backend));
    }

    [Theory, MemberData(nameof(Compilers))]
    public void Whole_powers_roots_and_logarithms_are_exact(Backend backend)
    {
        CheckExactResults<float>(TestDevices.Get(backend), 1 << 24);
        CheckExactResults<double>(TestDevices.Get(backend), 1L << 53);
    }

    [Theory, MemberData(nameof(Compilers))]
    public void Fast_maths_stays_close_on_everyday_arguments(Backend backend)
    {
        var random = new Random(1);
        Trial<float>[] trials =
        [
            .. from measured in MeasuredFunction.All
               from _ in Enumerable.Range(0, 8)
               let x = 0.05f + 0.4f * random.NextSingle() + (measured.Function == Function.Acosh ? 1 : 0)
               select new Trial<float>(measured.Function, x, 3, measured.InDouble(x, 3)),
        ];
        Batch.AssertNone(trials.Zip(Run(TestDevices.Get(backend), trials, new ShaderOptions { FastMath = true }))
            .Where(pair => !(Math.Abs(pair.Second / (double)pair.First.Truth - 1) < 1e-3))
            .Select(pair => $"{pair.First} is {pair.Second}"));
    }

    [Fact]
    public void Float_functions_need_neither_double_nor_long()
    {
        using var device =
            TestDevices.Open(Backend.Vulkan, new DeviceOptions { WithoutFeatures = DeviceFeatures.DoublePrecision | DeviceFeatures.LongIntegers });
        Assert.Equal(DeviceFeatures.None, device.Info.Features & (DeviceFeatures.DoublePrecision | DeviceFeatures.LongIntegers));
        Trial<float>[] trials = [.. MeasuredFunction.All.Select(measured => new Trial<float>(measured.Function, 1, 3, default))];
        Batch.AssertNone(trials.Zip(Run(device, trials)).Where(pair => !IsNear(pair.First.OnDotNet, pair.Second)).Select(pair => $"{pair}"));
    }

    private static T[] Run<T>(Device device, Trial<T>[] trials, ShaderOptions? options = null) where T : unmanaged, IFloatingPointIeee754<T> =>
        Batch.Run(
            device, [.. trials.Select(trial => (int)trial.Function)], [.. trials.Select(trial => (trial.X, trial.Y))],
            Shader.Function((int function, (T X, T Y) input) => MeasuredFunction.Evaluate((Function)function, input.X, input.Y)), options);

    private static double Ulps<T>(T actual, BigFloat truth) where T : IFloatingPointIeee754<T>
    {
        int least = T.ILogB(T.Epsilon), precision = 1 - T.ILogB(T.BitIncrement(T.One) - T.One);
        if (!T.IsFinite(actual))
            return actual == T.CreateTruncating((double)truth) ? 0 : double.PositiveInfinity;
        return Math.Abs((double)(double.CreateTruncating(actual) - truth).Scale(-Math.Max(truth.Magnitude + 1 - precision, least)));
    }

    // Zeros, infinities and NaN must be the very same.
    private static bool IsNear<T>(T expected, T actual) where T : IFloatingPointIeee754<T> =>
        T.IsFinite(expected) && expected != T.Zero ? Ulps(actual, double.CreateTruncating(expected)) <= AllowedUlps : Batch.Same(expected, actual);

    private static void CheckSpecialValues<T>(Device device) where T : unmanaged, IFloatingPointIeee754<T>, IMinMaxValue<T>
    {
        // .NET's ExpM1 and LogP1 lose tiny arguments altogether, so the sweep judges those.
        T[] values = [.. Batch.SpecialValues<T>().Where(value => !T.IsSubnormal(value))];
        Function[] binary = [Function.Hypot, Function.Pow, Function.LogToBase, Function.Atan2, Function.Atan2Pi];
        T[] degrees = [.. new[] { -3, -2, -1, 0, 1, 2, 3, 4 }.Select(T.CreateTruncating)];
        bool keepsSubnormals = Batch.KeepsSubnormals<T>(device);
        Trial<T>[] trials =
        [
            .. from function in Enum.GetValues<Function>()
               from x in values
               from y in binary.Contains(function) ? values : function == Function.RootN ? degrees : [T.One, -T.One]
               let trial = new Trial<T>(function, x, y, default)
               where (keepsSubnormals || !T.IsSubnormal(trial.OnDotNet)) && !(function == Function.RootN && T.Abs(x) == T.MaxValue)
               select trial,
        ];
        Batch.AssertNone(trials.Zip(Run(device, trials))
            .Where(pair => !IsNear(pair.First.OnDotNet, pair.Second))
            .Select(pair => $"{pair.First} is {pair.Second}, not {pair.First.OnDotNet}"));
    }

    private static void CheckExactResults<T>(Device device, long limit) where T : unmanaged, IFloatingPointIeee754<T>
    {
        List<Trial<T>> trials = [];
        for (int radix = 2; radix <= 31; radix++)
        {
            for (long power = radix, n = 1; power <= limit; power *= radix, n++)
            {
                Add(Function.Pow, -radix, n, n % 2 == 0 ? power : -power);
                Add(n == 3 ? Function.Cbrt : Function.RootN, power, n, radix);
                if (radix is 2 or 10)
                {
                    Add(radix == 2 ? Function.Exp2 : Function.Exp10, n, 0, power);
                    Add(radix == 2 ? Function.Log2 : Function.Log10, power, 0, n);
                }
            }

            Add(Function.Hypot, 2 * radix, radix * radix - 1, radix * radix + 1);
        }

        Add(Function.LogToBase, 8, 2, 3);
        Add(Function.Atan, 1, 0, double.CreateTruncating(T.Pi) / 4);
        Add(Function.Acos, -1, 0, double.CreateTruncating(T.Pi));
        Batch.AssertNone(trials.Zip(Run(device, [.. trials])).Where(pair => Ulps(pair.Second, pair.First.Truth) != 0).Select(pair => $"{pair}"));

        void Add(Function function, double x, double y, double result) => trials.Add(new(function, T.CreateChecked(x), T.CreateChecked(y), result));
    }

    private void Sweep<T>(Backend backend, int count) where T : unmanaged, IFloatingPointIeee754<T>
    {
        var device = TestDevices.Get(backend);
        bool keepsSubnormals = Batch.KeepsSubnormals<T>(device);
        List<string> failures = [];
        foreach (var measured in MeasuredFunction.All)
        {
            Trial<T>[] trials =
            [
                .. Trial<T>.Drawn(measured, count).Take(Batch.Count(backend, count)).Where(trial => keepsSubnormals || !trial.TouchesSubnormals),
            ];
            var (trial, actual, ulps) = trials.Zip(Run(device, trials), (trial, actual) => (trial, actual, ulps: Ulps(actual, trial.Truth)))
                .MaxBy(result => result.ulps);
            output.WriteLine(FormattableString.Invariant($"ulp {backend} {typeof(T).Name} {measured.Function} {ulps:F3}"));
            if (!(ulps <= AllowedUlps))
                failures.Add($"{trial} is {actual}, which is {ulps} ulp from {(double)trial.Truth}");
        }

        Batch.AssertNone(failures);
    }

    private readonly record struct Trial<T>(Function Function, T X, T Y, BigFloat Truth) where T : IFloatingPointIeee754<T>
    {
        private static readonly ConcurrentDictionary<Function, Trial<T>[]> Known = [];

        public T OnDotNet => MeasuredFunction.Evaluate(Function, X, Y);

        public bool TouchesSubnormals => T.IsSubnormal(X) || T.IsSubnormal(Y) || (Truth.Sign != 0 && !T.IsNormal(T.CreateTruncating((double)Truth)));

        /// <summary>The true values cost more than the kernels, so the back ends share them.</summary>
        public static Trial<T>[] Drawn(MeasuredFunction measured, int count) => Known.GetOrAdd(measured.Function, function =>
        {
            bool isSingle = typeof(T) == typeof(float);
            var inputs = new Inputs(isSingle, (int)function);
            return
            [
                .. from drawn in Enumerable.Range(0, count).Select(_ => measured.Draw(inputs))
                   let x = inputs.Rounded(drawn.X)
                   let y = inputs.Rounded(drawn.Y)
                   let rough = measured.InDouble(x, y)
                   where double.IsFinite(x) && double.IsFinite(y) && (double.IsFinite(rough) || (!isSingle && function == Function.Hypot))
                   select new Trial<T>(function, T.CreateTruncating(x), T.CreateTruncating(y), isSingle ? rough : measured.InBigFloat(x, y)),
            ];
        });

        public override string ToString() => $"{typeof(T).Name}.{Function}({X}, {Y})";
    }
}
