using KernelDsl.Codegen.Ir;

namespace KernelDsl.Runtime;

/// <summary>The path from a call of For or Run to the dispatcher.</summary>
internal static class ShaderLauncher
{
    /// <summary>A shader's argument block starts with the counts of invocations, whose axes are not known until its first buffer is.</summary>
    public const int CountBytes = 12;

    public static void For(Device device, Int3 count, int axes, Closure body, ShaderOptions? options)
    {
        var request = new ShaderRequest(body.Code, options ?? ShaderOptions.Default, LaunchKind.For, axes, WorkgroupSizes.FormOf(count));
        using var frame = LaunchFrame.Rent();
        frame.ReserveArguments(4 * axes);
        frame.AddRoot(body);
        Launch(device, request, frame, count, null);
    }

    /// <summary>Launches a shader whose parameters are in the frame. Without a size, the first buffer gives one.</summary>
    public static void Run(ShaderProgram shader, LaunchFrame frame, Launch? launch)
    {
        frame.Complete(0);
        frame.AddRoot(shader.Body);
        var (kind, count, axes) = launch is { } given ? (given.Kind, given.Count, AxesOf(given.Count)) : ElementsOfFirstBuffer(frame);
        var form = kind == LaunchKind.Workgroups ? GridForm.Ordinary : WorkgroupSizes.FormOf(count);
        Launch(launch?.Device ?? frame.FindDevice(), new ShaderRequest(shader.Body.Code, shader.Options, kind, axes, form), frame, count, shader);
    }

    private static int AxesOf(Int3 count) => count.Z > 1 ? 3 : count.Y > 1 ? 2 : 1;

    private static (LaunchKind, Int3, int) ElementsOfFirstBuffer(LaunchFrame frame)
    {
        foreach (ref var binding in frame.Bindings.Span)
        {
            if (binding.Buffer is not { Shape: var shape, Length: var length })
                continue;
            int axes = Math.Clamp(shape.Length, 1, 3);
            return (LaunchKind.Elements, axes == 1 || length == 0 ? new Int3(length) : new Int3(shape[^1], shape[^2], length / shape[^1] / shape[^2]), axes);
        }

        throw new InvalidOperationException("The shader has no buffer to take its size from. Give one first: Run(Launch.Invocations(count), ...).");
    }

    private static void Launch(Device device, in ShaderRequest request, LaunchFrame frame, Int3 count, ShaderProgram? shader)
    {
        request.AddKey(frame);
        var kernel = device.Kernels.Find(frame, request.Name) ?? Link(device, request, frame);
        try
        {
            if (kernel.Axes < request.Axes)
                count = kernel.Axes == 1 ? new Int3((int)count.Product) : new Int3(count.X, count.Y * count.Z);
            for (int axis = 0; axis < kernel.Axes; axis++)
                frame.Write(4 * axis, count[axis]);

            var size = kernel.Kernel.WorkgroupSize;
            bool isWhole = request.Kind == LaunchKind.Workgroups;
            var workgroups = new Int3(Cover(count.X, size.X, isWhole), Cover(count.Y, size.Y, isWhole), Cover(count.Z, size.Z, isWhole));
            if (device.Queue.Driver is DebugDriver)
                DebugLauncher.Run(device, kernel, frame, workgroups, isWhole ? null : count, shader);
            else
                new Dispatcher(device, kernel, frame, workgroups).Run();
        }
        finally
        {
            kernel.Release();
        }
    }

    private static int Cover(int count, int size, bool countsWorkgroups)
    {
        int workgroups = countsWorkgroups || size == 1 ? count : (int)(((uint)count + (uint)size - 1) / (uint)size);
        return (long)workgroups * size - 1 <= int.MaxValue
            ? workgroups
            : throw new ArgumentOutOfRangeException(
                nameof(count), $"{workgroups} workgroups of {size} along one axis have ids beyond an int. Spread them over two axes.");
    }

    private static LinkedKernel Link(Device device, in ShaderRequest request, LaunchFrame frame)
    {
        device.Queue.ThrowIfDisposed();
        frame.RequireBuffersOn(device);
        lock (device.Kernels.Linking)
        {
            if (device.Kernels.Find(frame, request.Name) is { } known)
                return known;
            int ownKeyLength = frame.Key.Count;
            var (recipe, kernel, axes) = request.Link(new LinkHost(frame, device.Queue.Prints.Formats), device.Target, device.Traits);
            return device.Kernels.Add(new LinkedKernel(device, recipe, kernel, frame, ownKeyLength) { Axes = axes });
        }
    }
}
