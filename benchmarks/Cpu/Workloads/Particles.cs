using System.Numerics;
using System.Runtime.InteropServices;

namespace KernelDsl.Benchmarks.Cpu;

/// <summary>Moves structs of seven floats, some of which bounce.</summary>
internal sealed class Particles : Workload
{
    private readonly Particle[] hostBefore, hostAfter;
    private readonly Buffer<Particle> before, after;

    public Particles(int count)
    {
        (hostBefore, hostAfter) = (MemoryMarshal.Cast<float, Particle>(Inputs.Floats(7 * count)).ToArray(), new Particle[count]);
        (before, after) = (Device.Upload(hostBefore), Device.Allocate<Particle>(count));
    }

    public override void RunKernel() => Device.For(before.Length, i => after[i] = Advance(before[i], 0.01f));

    public override void RunPlain() => AllCores.Split(hostBefore.Length, (start, length) =>
    {
        for (int i = start; i < start + length; i++)
            hostAfter[i] = Advance(hostBefore[i], 0.01f);
    });

    public override void CheckAgainstPlain() => Check.Equal<Particle>(hostAfter, after.ToArray());

    private static Particle Advance(Particle particle, float time)
    {
        particle.Velocity += new Vector3(0, -9.8f, 0) * time;
        particle.Position += particle.Velocity * time;
        if (particle.Position.Y < -0.8f)
            particle.Velocity.Y = MathF.Abs(particle.Velocity.Y) * 0.9f;
        particle.Age += time;
        return particle;
    }

    internal record struct Particle
    {
        public Vector3 Position, Velocity;
        public float Age;
    }
}
