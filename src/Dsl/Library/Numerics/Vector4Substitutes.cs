using System.Numerics;
using KernelDsl.Embedding;

namespace KernelDsl.Library;

/// <summary>Vector4's own members. Transforms add row by row, and fuse where .NET does.</summary>
[ShaderSubstitutes(typeof(Vector4))]
internal sealed class Vector4Substitutes : VectorParts<Vector4>
{
    [StandsFor(".ctor"), StandsFor("Create")]
    public static Vector4 Create(float x, float y, float z, float w) => Make(x, y, z, w);

    [StandsFor(".ctor"), StandsFor("Create")]
    public static Vector4 Create(Vector2 start, float z, float w) => Make(start.X, start.Y, z, w);

    [StandsFor(".ctor"), StandsFor("Create")]
    public static Vector4 Create(Vector3 start, float w) => Make(start.X, start.Y, start.Z, w);

    public static Vector4 Cross(Vector4 a, Vector4 b) => Vector4.MultiplyAddEstimate(
        new(a.Y, a.Z, a.X, a.W), new(b.Z, b.X, b.Y, b.W), -new Vector4(a.Z * b.Y, a.X * b.Z, a.Y * b.X, 0));

    public static Vector4 Transform(Vector2 position, Matrix4x4 matrix) => Combine(position, matrix) + matrix.W;

    public static Vector4 Transform(Vector3 position, Matrix4x4 matrix) => Combine(position, matrix) + matrix.W;

    public static Vector4 Transform(Vector4 vector, Matrix4x4 matrix) =>
        Vector4.MultiplyAddEstimate(matrix.W, Repeat(vector.W), Combine(vector.AsVector3(), matrix));

    public static Vector4 Transform(Vector2 value, Quaternion rotation) => Transform(new Vector4(value, 0, 1), rotation);

    public static Vector4 Transform(Vector3 value, Quaternion rotation) => Transform(new Vector4(value, 1), rotation);

    public static Vector4 Transform(Vector4 value, Quaternion rotation) =>
        (rotation * (value.AsQuaternion() * Quaternion.Conjugate(rotation))).AsVector4();

    internal static Vector4 Combine(Vector2 weights, Matrix4x4 rows) =>
        Vector4.MultiplyAddEstimate(rows.Y, Repeat(weights.Y), rows.X * weights.X);

    internal static Vector4 Combine(Vector3 weights, Matrix4x4 rows) =>
        Vector4.MultiplyAddEstimate(rows.Z, Repeat(weights.Z), Combine(new Vector2(weights.X, weights.Y), rows));
}
