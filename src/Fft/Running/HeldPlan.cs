using KernelDsl.Runtime;

namespace KernelDsl.Fourier;

/// <summary>What a public plan is behind its types: a problem, the user's hooks, and shares in the device plans that it has used.</summary>
internal sealed class HeldPlan : IDisposable
{
    private readonly Dictionary<Operation, (Problem Problem, DevicePlan? Plan)> held = [];
    private Problem problem;
    private Hooks hooks;
    private bool isDisposed;

    public HeldPlan(Device device, Problem problem)
    {
        ArgumentNullException.ThrowIfNull(device);
        device.Queue.ThrowIfDisposed();
        Limits.RequirePrecision(device, problem.Element);
        (Device, this.problem) = (device, problem);
    }

    public Device Device { get; }

    public Operation Operation => problem.Operation;

    public void SetLoad(Closure load) => Change(problem with { HasLoad = true }, hooks with { Load = load });

    public void SetStore(Closure store) => Change(problem with { HasStore = true }, hooks with { Store = store });

    public void SetNonZero(int axis, int start, int length)
    {
        int[] shape = problem.SourceShape;
        axis = Arguments.Axes([axis], shape)[0];
        if (start < 0 || length < 0 || (long)start + length > shape[axis])
            throw new ArgumentOutOfRangeException(nameof(length), $"{length} elements from {start} do not fit axis {axis} of the shape {Shapes.Text(shape)}.");
        int[] bounds = [.. problem.NonZero?.Values ?? shape.SelectMany(size => (int[])[0, size])];
        (bounds[2 * axis], bounds[2 * axis + 1]) = (start, start + length);
        Change(problem with { NonZero = bounds }, hooks);
    }

    public FftPlanInfo Describe(Operation operation)
    {
        var (directed, plan) = Share(operation);
        using (plan)
            return new FftPlanInfo(directed, plan?.Plan);
    }

    /// <summary>The one buffer is whichever of source and destination has no hook, or both.</summary>
    public void Run(Operation operation, UntypedBuffer? buffer) =>
        Run(operation, problem.HasLoad ? null : buffer, problem.HasStore && !problem.HasLoad ? null : buffer);

    public void Run(Operation operation, UntypedBuffer? source, UntypedBuffer? destination)
    {
        var (directed, plan) = Share(operation);
        using (plan)
        {
            RequireOne(source, directed.HasLoad, nameof(source), "Load");
            RequireOne(destination, directed.HasStore, nameof(destination), "Store");
            Transforms.Check(Device, directed, source, destination);
            plan?.Run(source?.View ?? default, destination?.View ?? default, hooks);
        }
    }

    public void Dispose()
    {
        lock (held)
        {
            isDisposed = true;
            Release();
        }
    }

    private static void RequireOne(UntypedBuffer? buffer, bool hasHook, string name, string hook)
    {
        if (buffer is null != hasHook)
        {
            throw new InvalidOperationException(hasHook
                ? $"This plan's {hook} hook takes the place of the {name}, so pass no buffer for it."
                : $"This plan has no {name}. Pass a buffer, or give the plan a {hook} hook.");
        }
    }

    private (Problem Problem, DevicePlan? Plan) Share(Operation operation)
    {
        lock (held)
        {
            ObjectDisposedException.ThrowIf(isDisposed, typeof(FftPlan<>));
            if (!held.TryGetValue(operation, out var entry))
            {
                var directed = problem with { Operation = operation };
                held[operation] = entry = (directed, directed.Shape.Values.Contains(0) ? null : PlanCache.Of(Device).Get(directed));
            }

            return (entry.Problem, entry.Plan?.Share());
        }
    }

    private void Change(Problem changed, Hooks changedHooks)
    {
        lock (held)
        {
            ObjectDisposedException.ThrowIf(isDisposed, typeof(FftPlan<>));
            if (changed != problem)
                Release();
            (problem, hooks) = (changed, changedHooks);
        }
    }

    private void Release()
    {
        foreach (var (_, plan) in held.Values)
            plan?.Dispose();
        held.Clear();
    }
}
