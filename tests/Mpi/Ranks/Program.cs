// One rank of a test job. The first argument names the scenario, and a second one its back end.
using KernelDsl;
using KernelDsl.Tests;

Backend backend = args.Length > 1 ? Enum.Parse<Backend>(args[1]) : Backend.Cpu;
var world = MpiWorld.Start(backend);
bool isLast = world.Rank == world.Size - 1;
switch (args[0])
{
    case "answers":
        new DataChecks(world).Run();
        new ReductionChecks(world).Run();
        new FftChecks(world).Run(isThorough: true);
        new MistakeChecks(world).Run();
        break;
    case "staged":
        new DataChecks(world).Run();
        new FftChecks(world).Run(isThorough: false);
        break;
    case "huge":
        new DataChecks(world).MoveOverTwoGibibytes();
        break;
    case "forgets":
        Console.WriteLine($"Rank {world.Rank} passed.");
        return 0;
    case "throws" when isLast:
        throw new InvalidDataException("The last rank's own mistake.");
    case "exits" when isLast:
        return 3;
    case "leaves" when isLast:
        world.Dispose();
        return 0;
    case "breaks":
        world.Together("an exchange", null, () => world.Courier.Ranks.AllGather(isLast ? throw new InvalidDataException("A driver gave up.") : 0));
        break;
}

world.Barrier();
Console.WriteLine($"Rank {world.Rank} passed.");
world.Dispose();
Assert.Throws<ObjectDisposedException>(world.Barrier);
return 0;
