using System.Diagnostics;
using Samples;

var sample = new Sample(
    "Blurs a picture, and draws its edges in ink.",
    "A PNG or JPEG picture. Without one, a part of the Mandelbrot set is used.",
    defaultOutput: "edges.png");

return sample.Run(args, (device, input) =>
{
    using var source = input is null ? Mandelbrot.Render(device, rows: 720, columns: 1280) : Picture.Load(device, input);
    using var scratch = device.Allocate<Pixel>(source.Shape);
    using var blurred = device.Allocate<Pixel>(source.Shape);
    var result = device.Allocate<Pixel>(source.Shape);

    Console.WriteLine($"First run, which compiles the kernels: {Time():F1} ms");
    Console.WriteLine($"Second run: {Time():F1} ms");
    return result;

    double Time()
    {
        var clock = Stopwatch.StartNew();
        Filters.Blur(source, scratch, stepY: 0, stepX: 1);
        Filters.Blur(scratch, blurred, stepY: 1, stepX: 0);
        Filters.InkEdges(blurred, result);
        device.Wait();
        return clock.Elapsed.TotalMilliseconds;
    }
});
