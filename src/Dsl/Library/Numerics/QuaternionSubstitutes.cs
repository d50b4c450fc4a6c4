using System.Numerics;
using KernelDsl.Embedding;

namespace KernelDsl.Library;

/// <summary>Quaternion's own members, with .NET's thresholds and order of sums.</summary>
[ShaderSubstitutes(typeof(Quaternion))]
internal sealed class QuaternionSubstitutes : VectorParts<Quaternion>
{
    [StandsFor(".ctor"), StandsFor("Create")]
    public static Quaternion Create(float x, float y, float z, float w) => Make(x, y, z, w);

    [StandsFor(".ctor"), StandsFor("Create")]
    public static Quaternion Create(Vector3 vector, float scalar) => Make(vector.X, vector.Y, vector.Z, scalar);

    [StandsFor("get_Identity")]
    public static Quaternion Identity() => Make(0, 0, 0, 1);

    [StandsFor("get_IsIdentity")]
    public static bool IsIdentity(Quaternion self) => self == Identity();

    [StandsFor("op_Multiply"), StandsFor("Multiply")]
    public static Quaternion Multiply(Quaternion a, Quaternion b) =>
        b * a.W + Make(b.W, -b.Z, b.Y, -b.X) * a.X + Make(b.Z, b.W, -b.X, -b.Y) * a.Y + Make(-b.Y, b.X, b.W, -b.Z) * a.Z;

    [StandsFor("op_Division"), StandsFor("Divide")]
    public static Quaternion Divide(Quaternion left, Quaternion right) => Multiply(left, Inverse(right));

    public static Quaternion Concatenate(Quaternion first, Quaternion second) => Multiply(second, first);

    public static Quaternion Conjugate(Quaternion value) => Make(-value.X, -value.Y, -value.Z, value.W);

    public static Quaternion Inverse(Quaternion value)
    {
        float norm = value.LengthSquared();
        return norm <= 1f / (1 << 23) ? default : VectorArithmetic<Quaternion>.Divide(Conjugate(value), norm);
    }

    public static Quaternion Lerp(Quaternion start, Quaternion end, float amount)
    {
        var nearEnd = Quaternion.Dot(start, end) >= 0 ? end : -end;
        return Quaternion.Normalize(VectorFunctions<Quaternion>.Lerp(start, nearEnd, amount));
    }

    public static Quaternion Slerp(Quaternion start, Quaternion end, float amount)
    {
        float cosine = Quaternion.Dot(start, end), ofStart = 1 - amount, ofEnd = amount;
        if (!(float.Abs(cosine) > 0.999999f))
        {
            float angle = float.Acos(float.Abs(cosine)), scale = 1 / float.Sin(angle);
            ofStart = float.Sin(ofStart * angle) * scale;
            ofEnd = float.Sin(ofEnd * angle) * scale;
        }

        return start * ofStart + end * (cosine < 0 ? -ofEnd : ofEnd);
    }

    public static Quaternion CreateFromAxisAngle(Vector3 axis, float angle)
    {
        var (sin, cos) = float.SinCos(angle * 0.5f);
        return Create(axis * sin, cos);
    }

    // Roll about Z comes first, then pitch about X, then yaw about Y.
    public static Quaternion CreateFromYawPitchRoll(float yaw, float pitch, float roll)
    {
        var (y, p, r) = (float.SinCos(yaw * 0.5f), float.SinCos(pitch * 0.5f), float.SinCos(roll * 0.5f));
        var aimed = Make(y.Cos * p.Sin, y.Sin * p.Cos, -(y.Sin * p.Sin), y.Cos * p.Cos);
        return aimed * r.Cos + Make(aimed.Y, -aimed.X, aimed.W, -aimed.Z) * r.Sin;
    }

    // The diagonal gives four times the square of each component, and the rest four times their products. A large one is the pivot.
    public static Quaternion CreateFromRotationMatrix(Matrix4x4 m)
    {
        float trace = m.M11 + m.M22 + m.M33;
        float xy = m.M12 + m.M21, xz = m.M13 + m.M31, yz = m.M23 + m.M32, xw = m.M23 - m.M32, yw = m.M31 - m.M13, zw = m.M12 - m.M21;
        var (pivot, products) = trace > 0 ? (3, Make(xw, yw, zw, trace + 1))
            : (m.M11 >= m.M22) & (m.M11 >= m.M33) ? (0, Make(1 + m.M11 - m.M22 - m.M33, xy, xz, xw))
            : m.M22 > m.M33 ? (1, Make(xy, 1 + m.M22 - m.M11 - m.M33, yz, yw))
            : (2, Make(xz, yz, 1 + m.M33 - m.M11 - m.M22, zw));
        float twice = float.Sqrt(products[pivot]);
        return VectorArithmetic<Quaternion>.WithElement(products * (0.5f / twice), pivot, 0.5f * twice);
    }
}
