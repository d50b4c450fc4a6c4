// Each call of the public API in the form that users write it, with its answer checked. Prints "all right".
using System.Numerics;
using KernelDsl;

var device = Device.Default;
Expect(Device.List().Any(info => info.Backend == Backend.Cpu && info.Name.Length > 0));
using (var again = Device.Open(device.Info, new DeviceOptions()))
    await again.WaitAsync();

// Buffers
int rows = 3, columns = 4;
using Buffer<float> b = device.Allocate<float>(rows, columns);
device.For(rows, columns, (y, x) => b[y, x] = y * b.Size(1) + x);
Expect(b.Length == 12 && b.Shape[0] == 3 && b.Size(-1) == 4 && b.Device == device && (await b.ToArrayAsync())[11] == 11);
using var cube = device.Upload(new int[2, 3, 4]);
device.For(2, 3, 4, (z, y, x) => cube[z, y, x] = z * 100 + y * 10 + x);
Expect(cube.ToArray()[^1] == 123);
using var fromSpan = device.Upload(new float[] { 1, 2, 3, 4 }.AsSpan(), 2, 2);
using var fromReadOnly = device.Upload((ReadOnlySpan<float>)[1, 2, 3, 4]);
using var fromGrid = device.Upload(new float[,] { { 1, 2 }, { 3, 4 } });
fromSpan.CopyFrom([5, 6, 7, 8]);
fromSpan.CopyTo(fromGrid);
fromGrid.Slice(1, 2).Fill(0);
float[] host = new float[4];
fromGrid.CopyTo(host);
Expect(host is [5, 0, 0, 8] && fromGrid.Reshape(1, 4).Size(1) == 4 && fromGrid.Reinterpret<int>().ToArray()[0] == 0x40A00000);

// Shaders
Func<float, float> square = Shader.Function((float x) => x * x);
int radius = 1;
var blur = Shader.Create((Buffer<float> src, Buffer<float> dst, float k) =>
{
    var (x, y) = (Invocation.GlobalId.X, Invocation.GlobalId.Y);
    float sum = 0;
    for (int d = -Shader.Constant(radius); d <= Shader.Constant(radius); d++)
        sum += src[y, Math.Clamp(x + d, 0, src.Size(1) - 1)];
    dst[y, x] = k * square(sum);
}, new ShaderOptions { WorkgroupSize = (16, 16), Name = "blur" });
using var blurred = device.Allocate<float>(rows, columns);
blur.Run(b, blurred, 2f);
Expect(blurred.ToArray()[1] == 18);
blur.Run(Launch.Invocations(columns, rows), b, blurred, 1f);
Expect(blurred.ToArray()[1] == 9);
using (var dummy = Device.Dummy(new DeviceLimits { SubgroupSize = 32, MaxWorkgroupSize = 256 }))
    Expect(Enum.GetValues<Target>().All(target => blur.GetSource(target, device: dummy, lineNumbers: true).Contains("dst")));
Expect(BitConverter.ToUInt32(blur.GetSpirV()) == 0x07230203);

using var count = device.Allocate<int>(2);
Shader.Create(Count, new ShaderOptions { WorkgroupSize = (4, 4, 4), FastMath = true, Unchecked = true }).Run(Launch.Workgroups(2, 1, 2), count);
Shader.Create(() => count[1] += 1).Run(Launch.Invocations(1));
Expect(count.ToArray() is [256, 257]);

var output = new StringWriter();
device.Output = output;
device.For(1, i => Shader.Print($"i={i} v={b[5]:F1}"));
device.Wait();
Expect(output.ToString().Trim() == "i=0 v=5.0");
try
{
    device.For(13, i => blurred[i] = 0);
    device.Wait();
    Expect(false);
}
catch (KernelDslException fault)
{
    Expect(fault is ShaderException && fault.Message.Contains("blurred") && fault.Message.Contains("12") && fault.Message.Contains("Program.cs"));
}

// Graphs
var dt = new Variable<float>(1);
using var time = device.Allocate<float>(1);
using CommandGraph step = device.Record(() => device.For(1, i => time[i] += dt.Value));
step.Submit();
dt.Value = 2;
step.Submit(times: 100);
Expect(time.ToArray()[0] == 201 && step.GetSource(Target.Glsl).Contains("#version"));

// Reductions
Expect(Reduce.Sum(b) == 66 && Reduce.Product(fromReadOnly) == 24 && Reduce.Min(b) == 0 && Reduce.Max(b) == 11);
Expect(Reduce.ArgMin(b) == 0 && Reduce.ArgMax(b) == 11 && Reduce.And(count) == 256 && Reduce.Or(count) == 257 && Reduce.Xor(count) == 1);
using Buffer<float> r = Reduce.Sum(b, axes: [0]);
Reduce.Sum(b, axes: [-2], into: r);
Reduce.Sum(b, into: time);
Expect(r.ToArray() is [12, 15, 18, 21] && time.ToArray()[0] == 66 && Reduce.Sum(4, i => r[i] * fromReadOnly[i]) == 180);
Expect(Reduce.Aggregate(b, 0, (p, q) => MathF.Max(p, q)) == 11);
Expect(Reduce.Aggregate(4, i => (Scale: 2, Shift: i), (Scale: 1, Shift: 0), (p, q) => (p.Scale * q.Scale, p.Shift * q.Scale + q.Shift)) == (16, 11));
Scan.Inclusive(r);
Scan.Exclusive(r);
Scan.Inclusive(fromReadOnly, 1f, (p, q) => p * q);
Expect(r.ToArray() is [0, 12, 39, 84] && fromReadOnly.ToArray() is [1, 2, 6, 24]);

// FFT
using var z = device.Upload(new ComplexF[] { 1, 2, 3, 4 });
using var spectrum = device.Allocate<ComplexF>(4);
Fft.Forward(z, spectrum, axes: [0]);
Fft.Forward(z);
Fft.Inverse(z, axes: [-1], norm: FftNorm.Ortho);
Expect(Near(spectrum.ToArray()[1], new(-2, 2)) && Near(z.ToArray()[3], 8));
Complex[] array = [1, 2, 3, 4];
Fft.Forward(array);
Expect(Complex.Abs(array[0] - 10) < 1e-14);
using var halves = device.Upload(new ComplexH[4]);
Fft.Forward(halves);
using var real = device.Upload(new float[] { 1, 2, 3 });
using Buffer<ComplexF> s = Fft.ForwardReal(real);
using Buffer<float> back = Fft.InverseReal(s, length: 3);
Fft.Dct(back, type: 2);
Expect(s.Length == 2 && Near(back.ToArray()[0], 12));
Fft.InverseDct(back, type: 2);
using var gain = device.Upload(new float[] { 1, 0, 0, 0 });
Fft.Filter(z, (i, value) => value * gain[i], axes: [-1]);
Expect(Near(back.ToArray()[2], 3) && Near(z.ToArray()[1], 5));
using var pair = device.Upload(new float[] { 1, 1 });
using Buffer<float> same = Fft.Convolve(real, pair, ConvolveMode.Same), full = Fft.Correlate(real, pair, ConvolveMode.Full);
Expect(Near(same.ToArray()[2], 5) && full.Length == 4);
Fft.Shift(real);
Expect(real.ToArray() is [3, 1, 2]);
Fft.InverseShift(real);
Expect(real.ToArray() is [1, 2, 3] && Fft.Frequencies(4, 0.5)[1] == 0.5 && Fft.NextFastLength(1021) == 1024);

using var power = device.Allocate<float>(2, 4);
using var plan = Fft.Plan<ComplexF>(device, [2, 4], axes: [1]).Load(i => b[i]).Store((i, value) => power[i] = value.MagnitudeSquared);
plan.Forward();
Expect(Near(power.ToArray()[0], 36));
using var plain = Fft.Plan<ComplexF>(device, [4]);
plain.Inverse(spectrum, z);
plain.Forward(z);
Shader.Create((Buffer<ComplexF> data) =>
{
    Span<ComplexF> tile = Workgroup.Shared<ComplexF>(4);
    tile[Invocation.LocalIndex] = data[Invocation.LocalIndex];
    Workgroup.Barrier();
    Fft.WorkgroupInverse(tile);
    Fft.WorkgroupForward(tile);
    Fft.WorkgroupInverse(tile);
    data[Invocation.LocalIndex] = tile[Invocation.LocalIndex];
}, new ShaderOptions { WorkgroupSize = 4 }).Run(z);
Expect(Near(z.ToArray()[2], 3));

Console.WriteLine("all right");

static void Count(Buffer<int> total)
{
    int together = Subgroup.Sum(1);
    if (Subgroup.Lane == 0)
        Atomic.Add(ref total[0], together);
    Interlocked.Increment(ref total[1]);
}

static bool Near(ComplexF actual, ComplexF expected) => (actual - expected).Magnitude < 1e-4f;

static void Expect(bool holds, [System.Runtime.CompilerServices.CallerLineNumber] int line = 0)
{
    if (!holds)
        Console.WriteLine($"wrong at line {line}");
}
