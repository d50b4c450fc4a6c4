using System.Text;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;
using Silk.NET.OpenCL;

namespace KernelDsl.Backends.OpenCL;

/// <summary>Builds OpenCL C for one device. Any thread may use it.</summary>
internal sealed unsafe class OpenCLCompiler(CL cl, nint context, OpenCLDevice device, DeviceInfo info)
{
    // A driver on the host keeps a whole workgroup's private arrays on one thread's stack, and does not check that they fit.
    private const long HostStackBytes = 4 << 20;

    // PoCL's clang deletes its files at any signal, and .NET raises one for a null reference or a division by zero on any thread.
    private const string LostTemporary = "unable to rename temporary";
    private const int LongestPause = 4096;

    private readonly bool roundsDivisionCorrectly = device.RoundsDivisionCorrectly;
    private readonly long maxTableBytes = device.MaxTableBytes;

    public string OptionsFor(ValidatedKernel kernel)
    {
        bool needsNewer = kernel.Features.HasFlag(DeviceFeatures.Subgroups) || Walk.Any(kernel.Kernel.Body, step => step is Fence { DeviceWide: true })
            || kernel.Images.Any(use => use is { IsLoaded: true, IsStored: true });
        string language = !needsNewer || device.Version.Major < 2 ? "1.2" : device.Version.Major == 2 ? "2.0" : "3.0";

        // -cl-fast-relaxed-math would make a NaN undefined behaviour, which a bounds check might not survive.
        string floats = kernel.Kernel.FastMath ? " -cl-mad-enable -cl-no-signed-zeros"
            : roundsDivisionCorrectly ? " -cl-fp32-correctly-rounded-divide-sqrt"
            : "";

        // Some drivers write warnings straight to the process's standard error.
        return $"-cl-std=CL{language} -w{floats}";
    }

    public void RequireRoom(ValidatedKernel kernel)
    {
        long tables = kernel.Arrays.OfType<TableMemory>().Sum(table => table.ByteCount);
        if (tables > maxTableBytes)
        {
            throw new ShaderCompilationException(FormattableString.Invariant(
                $"Shader '{kernel.Kernel.Name}' has {tables} bytes of constant tables, and {info} has room for {maxTableBytes}. Upload a large table as a buffer."));
        }

        long each = kernel.Arrays.OfType<PrivateMemory>().Sum(array => array.ByteCount), count = kernel.Kernel.WorkgroupSize.Product;
        if (info.Kind == DeviceKind.Cpu && each * count > HostStackBytes)
        {
            throw new ShaderCompilationException(FormattableString.Invariant(
                $"Shader '{kernel.Kernel.Name}' has {each} bytes of stackalloc in each of a workgroup's {count} invocations, ")
                + FormattableString.Invariant($"and {info} has room for {HostStackBytes} in all. Use a smaller workgroup or smaller arrays."));
        }
    }

    /// <summary>Gives a kernel's handle, which keeps its program alive.</summary>
    public nint Build(string source, string entryPoint, string options)
    {
        for (int pause = 1; ; pause *= 2)
        {
            try
            {
                return BuildOnce(source, entryPoint, options);
            }
            catch (DeviceException failure) when (pause < LongestPause && failure.Message.Contains(LostTemporary, StringComparison.Ordinal))
            {
                Thread.Sleep(pause);
            }
        }
    }

    private nint BuildOnce(string source, string entryPoint, string options)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(source);
        nuint length = (nuint)bytes.Length;
        nint program, target = device.Handle;
        int status;
        fixed (byte* start = bytes)
            program = cl.CreateProgramWithSource(context, 1, &start, &length, &status);
        OpenCLErrors.Check(status, "clCreateProgramWithSource");
        try
        {
            status = cl.BuildProgram(program, 1, &target, options, null, null);
            if (status != 0)
            {
                throw new DeviceException(
                    $"{info} could not build {entryPoint}: {OpenCLErrors.Describe(status)}, with the options {options}.\n"
                    + $"The driver's log:\n{Log(program)}\n\nThe source:\n{source}");
            }

            nint kernel = cl.CreateKernel(program, entryPoint, &status);
            OpenCLErrors.Check(status, "clCreateKernel");
            return kernel;
        }
        finally
        {
            cl.ReleaseProgram(program);
        }
    }

    private string Log(nint program)
    {
        try
        {
            return OpenCLQuery.Text(OpenCLQuery.Bytes(
                (size, value, needed) => cl.GetProgramBuildInfo(program, device.Handle, ProgramBuildInfo.BuildLog, size, value, needed),
                "clGetProgramBuildInfo"));
        }
        catch (DeviceException failure)
        {
            return failure.Message;
        }
    }
}
