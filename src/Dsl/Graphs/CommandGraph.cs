using KernelDsl.Backends;
using KernelDsl.Codegen.Passes;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>Work that <see cref="Device.Record"/> collected, ready to be submitted many times.</summary>
public sealed class CommandGraph : IDisposable
{
    private readonly GraphContent content;
    private readonly Prepared prepared;

    internal CommandGraph(Device device, GraphContent content)
    {
        (Device, this.content) = (device, content);
        var commands = new List<Command>();
        foreach (var step in content.Steps)
            commands.AddRange(step.Commands);
        using (device.Queue.Enter())
            prepared = new Prepared(device.Queue, device.Queue.Driver.Record(commands), content);
    }

    /// <summary>The device that it runs on.</summary>
    public Device Device { get; }

    internal IReadOnlyList<GraphStep> Steps => content.Steps;

    /// <summary>Issues its work, and need not wait for it. Once warm, this allocates no managed memory.</summary>
    /// <param name="times">How many times in a row.</param>
    public void Submit(int times = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(times);
        var queue = Device.Queue;
        var recorder = GraphRecorder.For(Device);
        using (queue.Enter())
        {
            ObjectDisposedException.ThrowIf(prepared.IsDisposed, this);
            if (recorder is not null)
            {
                recorder.Content.Include(content, times);
                return;
            }

            content.PrepareToRun(Device);
            for (int i = 0; i < times; i++)
            {
                content.Announce(queue);
                prepared.Recording.Submit();
                queue.ReportIfSynchronous();
            }
        }
    }

    /// <summary>Submits it once, waits, and gives the time of each step: by the device's timestamps where it has them.</summary>
    public GraphProfile Profile()
    {
        GraphRecorder.Forbid(Device, "profile a graph");
        var queue = Device.Queue;
        using (queue.Enter())
        {
            ObjectDisposedException.ThrowIf(prepared.IsDisposed, this);
            if (queue.Driver is DummyDriver)
                throw DummyDriver.NoResults();
            content.PrepareToRun(Device);
            content.Announce(queue);
            var times = prepared.Recording.Profile();
            queue.Report();
            return new GraphProfile(content.Steps, times);
        }
    }

    /// <summary>The source of each distinct kernel in it. If there are several, a comment names each.</summary>
    /// <param name="target">The language, which the graph's device need not run.</param>
    /// <param name="lineNumbers">Numbers each kernel's lines.</param>
    /// <param name="sourceComments">Adds comments that point at the C# lines.</param>
    /// <param name="architecture">For PTX: the compute capability times ten, from 50. The default is 75.</param>
    public string GetSource(Target target, bool lineNumbers = false, bool sourceComments = false, int? architecture = null)
    {
        var generator = new SourceGenerator(target, Device, sourceComments, architecture);
        var launches = content.Steps.Where(step => step.Kernel is not null).DistinctBy(step => (step.Kernel, step.Variant)).ToList();
        return string.Join("\n", launches.Select(step =>
        {
            var kernel = generator.Profile == Device.Target ? step.Kernel!.Kernel : step.Kernel!.Recipe.Link(generator.Profile);
            string source = SourceGenerator.Finish(generator.Write(Pipeline.Run(kernel, generator.Profile, step.Variant)), lineNumbers);
            return launches.Count == 1 ? source : generator.Heading($"Step {content.Steps.IndexOf(step) + 1}: {step.Name}") + source;
        }));
    }

    /// <summary>Its steps, one on each line.</summary>
    public override string ToString() => string.Join("\n", content.Steps.Select((step, i) => $"{i + 1}. {step.Name}: {step.Detail}"));

    /// <summary>Frees it and its scratch memory. Submits that are pending still run.</summary>
    public void Dispose() => prepared.Dispose();

    private sealed class Prepared(DeviceQueue queue, Recording recording, GraphContent content) : SharedResource(queue)
    {
        ~Prepared() => Abandon();

        public Recording Recording => recording;

        public override void Free()
        {
            DeviceQueue.FreeQuietly(recording);
            content.Release();
        }
    }
}
