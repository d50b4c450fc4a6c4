using System.Numerics;

namespace Samples;

/// <summary>Four bytes of colour. It is an ordinary struct, which shaders and the host both use.</summary>
internal readonly record struct Pixel(byte R, byte G, byte B, byte A)
{
    /// <summary>Red, green, blue and opacity from 0 to 1. The colour is weighted by the opacity, so that pixels can be mixed.</summary>
    public Vector4 Colour => new Vector4(R, G, B, 255) * (A * (1f / (255 * 255)));

    public float Brightness => Vector4.Dot(Colour, new Vector4(0.2126f, 0.7152f, 0.0722f, 0));

    public static Pixel From(Vector3 colour) => new(ToByte(colour.X), ToByte(colour.Y), ToByte(colour.Z), 255);

    public static Pixel From(Vector4 colour) => colour.W > 0 ? From(colour.AsVector3() / colour.W) with { A = ToByte(colour.W) } : default;

    private static byte ToByte(float level) => (byte)(Math.Clamp(level, 0, 1) * 255 + 0.5f);
}
