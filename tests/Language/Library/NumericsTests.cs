using System.Numerics;

namespace KernelDsl.Tests.Library;

public class NumericsTests
{
    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public void Vector_arithmetic_gives_the_bits_that_dotnet_gives(Backend backend) => Batch.MatchesDotNet(
        TestDevices.Get(backend), Operands(backend), Shader.Function((int which, (Matrix4x4 M, Vector4 A, Vector4 B) v) => Exact(which, v.M, v.A, v.B)),
        (_, expected, actual) => expected.Equals(actual));

    [Theory, MemberData(nameof(Batch.ForLargeKernels), MemberType = typeof(Batch))]
    public void Vector_and_quaternion_functions_match_dotnet_to_rounding(Backend backend) => Batch.MatchesDotNet(
        TestDevices.Get(backend), Operands(backend), Shader.Function((int which, (Matrix4x4 M, Vector4 A, Vector4 B) v) => Rounded(which, v.M, v.A, v.B)),
        (_, expected, actual) => IsClose(expected, actual));

    [Theory, MemberData(nameof(Batch.ForLargeKernels), MemberType = typeof(Batch))]
    public void Matrix4x4_matches_dotnet_to_rounding(Backend backend) => Batch.MatchesDotNet(
        TestDevices.Get(backend), Operands(backend),
        Shader.Function((int which, (Matrix4x4 M, Vector4 A, Vector4 B) v) => Matrix(which, v.M, v.A.AsVector3(), v.B.AsVector3(), v.A.W)),
        (_, expected, actual) => Enumerable.Range(0, 4).All(row => IsClose(expected[row], actual[row])));

    internal static IEnumerable<(Matrix4x4 M, Vector4 A, Vector4 B)> Operands(Backend backend)
    {
        // A heavy diagonal keeps the inverse well conditioned.
        var random = new Random(5);
        return Enumerable.Range(0, Batch.Count(backend, 40))
            .Select(_ => (Matrix4x4.Create(Draw(), Draw(), Draw(), Draw()) + Matrix4x4.Identity * 5, 2 * Draw(), 2 * Draw()));

        Vector4 Draw() => new Vector4(random.NextSingle(), random.NextSingle(), random.NextSingle(), random.NextSingle()) * 1.9f - Vector4.One;
    }

    internal static bool IsClose(Vector4 expected, Vector4 actual) => Vector4.Distance(expected, actual) <= 2e-6f * (1 + expected.Length());

    private static Vector4 With(Vector4 vector, int index, float value)
    {
        vector[index] = value;
        return vector;
    }

    private static Matrix4x4 Edited(Matrix4x4 matrix, int index, Vector3 value)
    {
        matrix[index, 1] = matrix[2, index];
        matrix.Translation = value;
        matrix[index ^ 1] = matrix.Z;
        return matrix;
    }

    private static Quaternion Unit(Vector4 vector) => Quaternion.Normalize(vector.AsQuaternion());

    private static Vector4 Exact(int which, Matrix4x4 m, Vector4 a, Vector4 b) => which switch
    {
        0 => a + b * a - -b,
        1 => 2.1f * a * b.X,
        2 => new(a.AsVector3() * b.AsVector3() + Vector3.UnitY, 1),
        3 => new(a.AsVector2() - new Vector2(b.W), 3, 4),
        4 => new(Vector4.Dot(a, b), Vector3.Dot(a.AsVector3(), b.AsVector3()), Vector2.Dot(a.AsVector2(), b.AsVector2()), Vector4.Sum(a)),
        5 => new(Vector3.Cross(a.AsVector3(), b.AsVector3()), Vector2.Cross(a.AsVector2(), b.AsVector2())),
        6 => new(a.LengthSquared(), Vector3.DistanceSquared(a.AsVector3(), b.AsVector3()), m.GetDeterminant(), a[b.X > 0 ? 3 : 1]),
        7 => With(a, b.X > 0 ? 0 : 2, b.Y),
        8 => Vector4.Clamp(a, -Vector4.Abs(b), Vector4.One),
        9 => Vector4.Round(a) + Vector4.Truncate(b),
        10 => Vector4.FusedMultiplyAdd(a, b, m.X),
        11 => Vector4.Min(a, b),
        12 => Vector4.Max(a, b),
        13 => Vector4.CopySign(a, b),
        14 => Vector4.MaxMagnitude(a, b),
        15 => Vector4.ConditionalSelect(Vector4.LessThan(a, b) | Vector4.IsNegative(m.Y), a, b),
        16 => new(a == Vector4.Min(a, b) ? 1 : 0, Vector4.GreaterThanAny(a, b) ? 1 : 0, Vector2.LessThanAll(a.AsVector2(), b.AsVector2()) ? 1 : 0, 0),
        17 => (a.AsQuaternion() * b.AsQuaternion()).AsVector4(),
        18 => Vector4.Transform(a, b.AsQuaternion()),
        19 => new(Vector3.Transform(a.AsVector3(), b.AsQuaternion()), 0),
        20 => (Vector4.Abs(a) >>> 1 << 1) + (b >> 1 << 1) + (Vector4.Abs(b) << 32),
    };

    private static Vector4 Rounded(int which, Matrix4x4 m, Vector4 a, Vector4 b) => which switch
    {
        0 => a / b / 3,
        1 => Vector4.Normalize(a),
        2 => new(Vector3.Normalize(a.AsVector3()), Vector2.Distance(a.AsVector2(), b.AsVector2())),
        3 => Vector4.Lerp(a, b, m.M12),
        4 => Vector4.Cross(a, b),
        5 => new(Vector3.Reflect(a.AsVector3(), b.AsVector3()), a.Length()),
        6 => Vector4.Transform(a, m),
        7 => Vector4.Transform(a.AsVector2(), m),
        8 => new(Vector3.Transform(a.AsVector3(), m), 0),
        9 => new(Vector3.TransformNormal(a.AsVector3(), m), 0),
        10 => new(Vector2.Sin(a.AsVector2()) + Vector2.Cos(b.AsVector2()), 0, 0),
        11 => Vector4.Exp(a) + Vector4.Log(Vector4.Hypot(a, b)),
        12 => Vector4.SquareRoot(Vector4.Abs(a)),
        13 => (a.AsQuaternion() / b.AsQuaternion()).AsVector4(),
        14 => Quaternion.Lerp(Unit(a), Unit(b), 0.3f).AsVector4(),
        15 => Quaternion.Slerp(Unit(a), Unit(b), 0.3f).AsVector4(),
        16 => Quaternion.Slerp(Unit(a), -Unit(a), 0.3f).AsVector4(),
        17 => Quaternion.CreateFromYawPitchRoll(a.X, a.Y, a.Z).AsVector4(),
        18 => Quaternion.CreateFromRotationMatrix(Matrix4x4.CreateFromQuaternion(Unit(a))).AsVector4(),
    };

    private static Matrix4x4 Matrix(int which, Matrix4x4 m, Vector3 a, Vector3 b, float angle) => which switch
    {
        0 => m * Matrix4x4.Transpose(m) - m * angle,
        1 => Matrix4x4.Invert(m, out var inverse) ? inverse : default,
        2 => Matrix4x4.Invert(Matrix4x4.Create(m.X, m.Y, m.Z, default), out _) ? m : -m,
        3 => Matrix4x4.Lerp(m, Matrix4x4.Identity, angle),
        4 => Edited(m, angle > 0 ? 0 : 3, a),
        5 => Matrix4x4.CreateScale(a, b) + Matrix4x4.CreateTranslation(a.X, a.Y, b.Z),
        6 => Matrix4x4.CreateRotationX(angle, a),
        7 => Matrix4x4.CreateRotationY(angle, a),
        8 => Matrix4x4.CreateRotationZ(angle, a),
        9 => Matrix4x4.CreateFromAxisAngle(Vector3.Normalize(a), angle),
        10 => Matrix4x4.Transform(m, Unit(new(a, angle))),
        11 => Matrix4x4.CreateWorld(m.Translation, a, b),
        12 => Matrix4x4.CreateLookAt(a, b, Vector3.UnitY),
        13 => Matrix4x4.CreateLookAtLeftHanded(a, b, Vector3.UnitY),
    };
}
