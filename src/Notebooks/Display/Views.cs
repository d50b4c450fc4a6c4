using System.Numerics;
using System.Reflection;
using KernelDsl.Runtime;

namespace KernelDsl.Notebooks;

/// <summary>Chooses how each of KernelDsl's types is shown.</summary>
internal static class Views
{
    private static readonly Type[] Plans = [typeof(FftPlan<>), typeof(RealFftPlan<,>), typeof(Convolver<>)];

    public static IReadOnlyList<Type> Types { get; } =
    [
        typeof(ShaderProgram), typeof(Buffer<>), typeof(Image2D<>), typeof(Device), typeof(DeviceInfo), typeof(IEnumerable<DeviceInfo>),
        typeof(CommandGraph), typeof(GraphProfile), typeof(FftPlanInfo), .. Plans,
    ];

    public static Html? HtmlOf(object? value) => value switch
    {
        ShaderProgram shader => ShaderDisplay.Of(shader),
        IBuffer => BufferDisplay.Of(value).ToHtml(),
        Image2D<float> image => ImageDisplay.Of(image, Shader.Function((float grey) => new Vector4(grey, grey, grey, 1))),
        Image2D<Vector2> image => ImageDisplay.Of(image, Shader.Function((Vector2 redGreen) => new Vector4(redGreen, 0, 1))),
        Image2D<Vector4> image => ImageDisplay.Of(image, Shader.Function((Vector4 colour) => colour)),
        Device device => Tables.Of(device.Info),
        DeviceInfo info => Tables.Of(info),
        IEnumerable<DeviceInfo> devices => Tables.Of(devices),
        CommandGraph graph => Tables.Of(graph),
        GraphProfile profile => Tables.Of(profile),
        FftPlanInfo plan => Tables.Of(plan),
        not null when value.GetType() is { IsGenericType: true } type && Plans.Contains(type.GetGenericTypeDefinition()) => Guarded(
            () => Tables.Of((FftPlanInfo)type.GetProperty(nameof(FftPlan<>.Info))!.GetValue(value, BindingFlags.DoNotWrapExceptions, null, null, null)!)),
        _ => null,
    };

    /// <summary>For a terminal.</summary>
    public static string? TextOf(object value) => value switch
    {
        ShaderProgram shader => Guarded(() => shader.GetSource(Target.Glsl), problem => $"{shader}: {problem.Message}"),
        IBuffer => BufferDisplay.Of(value).ToText(),
        IEnumerable<DeviceInfo> devices => string.Join('\n', devices),
        _ => Guarded(value.ToString, problem => problem.Message),
    };

    /// <summary>A part that cannot be shown says why in its place, and the rest is still shown.</summary>
    public static Html Guarded(Func<Html> view) => Guarded(view, Html.Failure);

    public static T Guarded<T>(Func<T> view, Func<Exception, T> explain)
    {
        try
        {
            return view();
        }
        catch (Exception problem) when (problem is KernelDslException or InvalidOperationException or ArgumentException or NotSupportedException)
        {
            return explain(problem);
        }
    }
}
