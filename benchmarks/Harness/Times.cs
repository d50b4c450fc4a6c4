namespace KernelDsl.Benchmarks;

/// <summary>Our time and the peer's for the same work, in seconds.</summary>
internal readonly record struct Times(double Ours, double Peer)
{
    public double Ratio => Ours / Peer;
}
