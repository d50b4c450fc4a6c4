using KernelDsl.Codegen.Ir;
using Silk.NET.Vulkan;

namespace KernelDsl.Backends.Vulkan;

/// <summary>A device's samplers, of which there are at most 14. Any thread may ask for one.</summary>
internal sealed unsafe class Samplers(LogicalDevice device) : IDisposable
{
    private readonly Dictionary<SamplerState, Sampler> made = [];

    public Sampler For(SamplerState state)
    {
        lock (made)
            return made.TryGetValue(state, out var known) ? known : made[state] = Create(state);
    }

    public void Dispose()
    {
        foreach (var sampler in made.Values)
            device.Api.DestroySampler(device.Handle, sampler, null);
    }

    private Sampler Create(SamplerState state)
    {
        var filter = state.Filter == SamplerFilter.Linear ? Filter.Linear : Filter.Nearest;
        var address = state.Address switch
        {
            SamplerAddress.ClampToEdge => SamplerAddressMode.ClampToEdge,
            SamplerAddress.ClampToBorder => SamplerAddressMode.ClampToBorder,
            SamplerAddress.Repeat => SamplerAddressMode.Repeat,
            SamplerAddress.MirroredRepeat => SamplerAddressMode.MirroredRepeat,
            _ => SamplerAddressMode.MirrorClampToEdge,
        };
        var info = new SamplerCreateInfo
        {
            SType = StructureType.SamplerCreateInfo,
            MagFilter = filter,
            MinFilter = filter,
            AddressModeU = address,
            AddressModeV = address,
            AddressModeW = address,
            BorderColor = state.Border switch
            {
                SamplerBorder.TransparentBlack => BorderColor.FloatTransparentBlack,
                SamplerBorder.OpaqueBlack => BorderColor.FloatOpaqueBlack,
                _ => BorderColor.FloatOpaqueWhite,
            },
        };
        device.Api.CreateSampler(device.Handle, &info, null, out var sampler).Check();
        return sampler;
    }
}
