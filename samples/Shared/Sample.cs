using System.CommandLine;
using KernelDsl;

namespace Samples;

/// <summary>The command line that the samples share: an optional input file, and the PNG file to write.</summary>
internal sealed class Sample : RootCommand
{
    private readonly Argument<FileInfo?> input = new("input") { Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<FileInfo> output = new("--output", "-o") { Description = "The PNG file to write." };
    private ParseResult? parsed;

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
        SetAction(result => Run(result.GetValue(input), result.GetRequiredValue(output), draw));

        // A file's name may start with an @.
        parsed = Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        return parsed.Invoke();
    }

    /// <summary>The value of an option that a sample has added, once it runs.</summary>
    public T ValueOf<T>(Option<T> option) => parsed!.GetRequiredValue(option);

    private static int Run(FileInfo? input, FileInfo output, Func<Device, FileInfo?, Buffer<Pixel>> draw)
    {
        try
        {
            if (input is { Exists: false })
                throw new FileNotFoundException($"There is no file '{input}'.");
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
