using System.CommandLine;
using System.Diagnostics;
using KernelDsl;
using Samples;
using Spectre.Console;

var steps = new Option<uint>("--steps") { Description = "How many time steps to run, rounded up to an even number.", DefaultValueFactory = _ => 6000 };
var sample = new Sample(
    "Grows a Gray-Scott reaction-diffusion pattern, which is dense where a picture is bright.",
    "A PNG or JPEG picture. Without one, a bright ring is used.",
    defaultOutput: "simulation.png") { steps };

return sample.Run(args, (device, input) =>
{
    using var brightness = input is null ? Terrain.Ring(device) : Terrain.Load(device, input);
    using var dish = new Dish(brightness);
    long pairs = (sample.ValueOf(steps) + 1L) / 2;

    // The kernels are compiled and their arguments bound here, once. A submit then costs the host almost nothing.
    using var twoSteps = device.Record(dish.StepTwice);

    var clock = Stopwatch.StartNew();
    AnsiConsole.Progress().Start(progress =>
    {
        const int PairsPerUpdate = 50;
        var bar = progress.AddTask("Growing", maxValue: pairs);
        for (long done = 0; done < pairs; done += PairsPerUpdate)
        {
            int times = (int)Math.Min(PairsPerUpdate, pairs - done);
            twoSteps.Submit(times);
            device.Wait();
            bar.Increment(times);
        }
    });

    Console.WriteLine($"{2 * pairs} steps in {clock.Elapsed.TotalSeconds:F2} s. The pattern covers {dish.Coverage():P0} of the dish.");
    return dish.Draw();
});
