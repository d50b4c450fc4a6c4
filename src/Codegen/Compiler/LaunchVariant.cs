namespace KernelDsl.Codegen;

/// <summary>Uncommon launches get code of their own, so that common ones pay nothing and read plainly.</summary>
[Flags]
internal enum LaunchVariant
{
    Plain = 0,

    /// <summary>Some view starts where the device cannot bind. It is bound from an earlier byte, and the rest is an argument.</summary>
    OffsetBuffers = 1,

    /// <summary>The launch has more workgroups than one dispatch may, and runs in pieces.</summary>
    Split = 2,
}
