using System.CommandLine;
using KernelDsl;

namespace Samples;

/// <summary>The command line that the samples share: an optional input file, and the PNG file to write.</summary>
internal sealed class Sample : RootCommand
{
    private readonly Argument<FileInfo?> input = new("input") { Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<FileInfo> output = new("--output", "-o") { Description = "The PNG file to write." };

    public Sample(string description, string inputDescription, string defaultOutput)
        : base(description)
    {
        input.Description = inputDescription;
        output.DefaultValueFactory = _ => new FileInfo(defaultOutput);
        Add(input);
        Add(output);
    }

    /// <summary>Saves the picture that <paramref name="draw"/> makes from the input, and gives the exit code.</summary>
    public int Run(string[] args, Func<Device, FileInfo?, Buffer<Pixel>> draw)
    {
        SetAction(parsed => Run(parsed.GetValue(input), parsed.GetRequiredValue(output), draw));
        return Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null }).Invoke();
    }

    private static int Run(FileInfo? input, FileInfo output, Func<Device, FileInfo?, Buffer<Pixel>> draw)
    {
        try
        {
            if (input is { Exists: false })
                throw new FileNotFoundException($"There is no file {input}.");
            if (input?.FullName == output.FullName)
                throw new IOException($"The result would overwrite {input}. Name another file with --output.");

            var device = Device.Default;
            Console.WriteLine($"Device: {device}");
            using var picture = draw(device, input);
            Picture.Save(picture, output);
            Console.WriteLine($"Wrote {output.FullName} ({picture.Size(1)} x {picture.Size(0)})");
            return 0;
        }
        catch (Exception problem) when (problem is IOException or InvalidDataException or UnauthorizedAccessException or KernelDslException)
        {
            Console.Error.WriteLine(problem.Message);
            return 1;
        }
    }
}
