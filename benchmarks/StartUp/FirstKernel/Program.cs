using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using KernelDsl;

// Runs saxpy once with the named library, and prints the last element. Each library loads only when its method is first called.
float[] x = new float[1024], y = new float[1024];
for (int i = 0; i < x.Length; i++)
    (x[i], y[i]) = (i, 1);
float[] result = args[0] == "ilgpu" ? WithIlgpu(2, x, y) : WithKernelDsl(2, x, y, byDefault: args[0] == "default");
Console.WriteLine((int)result[^1]);

static float[] WithKernelDsl(float a, float[] hostX, float[] hostY, bool byDefault)
{
    var device = byDefault ? KernelDsl.Device.Default : KernelDsl.Device.Open(Backend.Cpu);
    Buffer<float> x = device.Upload(hostX), y = device.Upload(hostY);
    device.For(y.Length, i => y[i] = (a * x[i]) + y[i]);
    return y.ToArray();
}

static float[] WithIlgpu(float a, float[] hostX, float[] hostY)
{
    var accelerator = Context.Create(builder => builder.DefaultCPU()).CreateCPUAccelerator(0);
    MemoryBuffer1D<float, Stride1D.Dense> x = accelerator.Allocate1D(hostX), y = accelerator.Allocate1D(hostY);
    var saxpy = accelerator.LoadAutoGroupedStreamKernel(static (Index1D i, float a, ArrayView<float> x, ArrayView<float> y) => { y[i] = (a * x[i]) + y[i]; });
    saxpy(hostY.Length, a, x.View, y.View);
    return y.GetAsArray1D();
}
