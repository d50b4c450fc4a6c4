namespace KernelDsl.Fourier;

/// <summary>A device's plans. Those used longest ago go when there are too many, or their tables take too much memory.</summary>
internal sealed class PlanCache(Device device) : IDisposable
{
    public const int MostPlans = 64;
    private const long MostTableBytes = 256L << 20;

    private readonly Dictionary<Problem, DevicePlan> plans = [];
    private readonly Engine engine = Engine.For(device.Traits, device.Info.Limits, device.Target.Features);
    private long clock;

    public int Count
    {
        get
        {
            lock (plans)
                return plans.Count;
        }
    }

    public static PlanCache Of(Device device) => device.Attached(static device => new PlanCache(device));

    /// <summary>Gives a share in the problem's plan, for the caller to dispose.</summary>
    public DevicePlan Get(Problem problem)
    {
        lock (plans)
        {
            if (!plans.TryGetValue(problem, out var plan))
            {
                plan = new DevicePlan(device, Make(problem));
                while (plans.Count >= MostPlans || plans.Values.Sum(kept => kept.TableBytes) > MostTableBytes)
                {
                    var (key, oldest) = plans.MinBy(entry => entry.Value.LastUse);
                    plans.Remove(key);
                    oldest.Dispose();
                }

                plans[problem] = plan;
            }

            plan.LastUse = ++clock;
            return plan.Share();
        }
    }

    public void Clear()
    {
        lock (plans)
        {
            foreach (var plan in plans.Values)
                plan.Dispose();
            plans.Clear();
        }
    }

    public void Dispose() => Clear();

    private Plan Make(Problem problem)
    {
        Limits.RequirePrecision(device, problem.Element);
        try
        {
            if (!problem.HasLoad)
                Limits.RequireBuffer(device, (long)Factoring.Product(problem.SourceShape) * problem.Element.Bytes, "source");
            var plan = new Plan(problem, engine);
            if (!problem.HasStore)
                Limits.RequireBuffer(device, plan.ResultBytes, "result");
            return plan;
        }
        catch (OverflowException error)
        {
            throw new ArgumentException(
                $"With its padding, a transform of the shape {problem.Shape} needs an array of more than {int.MaxValue} elements. "
                + "Transform it in several batches, or pad it to Fft.NextFastLength.", error);
        }
    }
}
