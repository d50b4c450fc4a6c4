using System.Runtime.InteropServices;
using KernelDsl.Codegen.Ir;
using static KernelDsl.Codegen.Ir.KernelBuilder;

namespace KernelDsl.Tests.Vulkan;

/// <summary>What only the SPIR-V path does, or only its drivers get wrong.</summary>
public class KernelTests
{
    private const int Lanes = 32;

    [Theory]
    [InlineData(DeviceFeatures.None)]
    [InlineData(DeviceFeatures.ByteStorage | DeviceFeatures.ShortStorage)]
    public void Narrow_records_of_every_shape_move_without_touching_their_neighbours(DeviceFeatures without)
    {
        using var rig = new VulkanRig(new() { WithoutFeatures = without });
        foreach (var type in new[] { StorageType.Int8, StorageType.UInt8, StorageType.Int16, StorageType.UInt16 })
        {
            (int Stride, int Offset, int Count)[] shapes = [(1, 0, 1), (2, 0, 2), (3, 1, 2), (4, 0, 4), (4, 1, 2), (8, 2, 5), (6, 0, 6)];
            const int Region = Lanes * 8;
            var code = new KernelBuilder("narrow", new Int3(Lanes));
            var (data, sums) = (code.Buffer("data", type.Size()), code.Buffer("sums", 4));
            byte[] bytes = new byte[shapes.Length * Region * type.Size()];
            new Random(3).NextBytes(bytes);
            var (memory, totals) = (rig.Upload(bytes), new int[Lanes]);
            Expression total = 0;
            foreach (var (index, (stride, offset, count)) in shapes.Index())
            {
                var address = new Address(data, type, LocalId(), stride, index * Region + offset);
                var values = code.LoadRecord("value", address, count);
                code.StoreRecord(address, [.. values.Select(value => value * 3 + 1)]);
                total = values.Aggregate(total, (sum, value) => sum + value);
                for (int i = 0; i < Lanes * count; i++)
                    totals[i / count] += TripleAndAddOne(bytes, type, i / count * stride + address.Offset + i % count);
            }

            code.Store(new Address(sums, StorageType.Int32, LocalId()), total);
            var output = rig.Upload(new int[Lanes]);
            Assert.Equal(DeviceFeatures.None, rig.Compile(code).Source.Features & without);
            rig.Run(code, [], memory, output);
            Assert.Equal(totals, rig.Read<int>(output));
            Assert.Equal(bytes, rig.Read<byte>(memory));
        }
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(4, false)]
    [InlineData(6, false)]
    [InlineData(4, true)]
    public void Records_pass_through_shared_memory_as_vectors_and_as_scalars(int width, bool alsoByPlainIndex)
    {
        using var rig = new VulkanRig();
        var code = new KernelBuilder("reverse", new Int3(Lanes));
        var (data, tile) = (code.Buffer("data", 4), new SharedMemory("tile", ScalarType.Float32, Lanes * width));
        var start = code.Declare("start", LocalId() * width);
        code.StoreRecord(tile.At(start), code.LoadRecord("value", new Address(data, StorageType.Float32, start), width));
        code.Barrier();
        var mirror = Lanes - 1 - LocalId();
        Expression first = new Load(alsoByPlainIndex ? tile.At((mirror * width) ^ 1) : tile.At(mirror, width, 1));
        code.StoreRecord(new Address(data, StorageType.Float32, LocalId(), width), [first, .. code.LoadRecord("rest", tile.At(mirror, width, 1), width - 1)]);

        var memory = rig.Upload(Enumerable.Range(0, Lanes * width).Select(i => (float)i).ToArray());
        rig.Run(code, [], memory);
        Assert.Equal(Enumerable.Range(0, Lanes * width).Select(i => (float)((Lanes - 1 - i / width) * width + Math.Max(i % width, 1))),
            rig.Read<float>(memory));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Long_tables_are_read_from_a_buffer_of_their_own(bool staged)
    {
        using var rig = new VulkanRig(new() { ForceStaging = staged });
        var code = new KernelBuilder("tables", new Int3(Lanes));
        var squares = new TableMemory("squares", [.. Enumerable.Range(0, 70_001).Select(i => Constant.Of(ScalarType.Int32, i * i))]);
        var halves = new TableMemory("halves", [.. Enumerable.Range(0, Lanes).Select(i => Constant.OfReal(ScalarType.Float64, i / 2.0))]);
        var sum = new Load(squares.At(LocalId(), 2000)).ConvertTo(ScalarType.Float64) + new Load(halves.At(LocalId()));
        code.Store(new Address(code.Buffer("output", 8), StorageType.Float64, LocalId()), sum);
        var output = rig.Upload(new double[Lanes]);
        rig.Run(code, [], output);
        Assert.Equal(Enumerable.Range(0, Lanes).Select(i => i * 2000 * i * 2000 + i / 2.0), rig.Read<double>(output));
    }

    // A driver that computes every lane and masks the results could trap on these, and end the process.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_division_that_a_lane_skips_does_no_harm(bool wide)
    {
        using var rig = new VulkanRig();
        var type = wide ? ScalarType.Int64 : ScalarType.Int32;
        var code = new KernelBuilder("divide", new Int3(4));
        var pair = new Address(code.Buffer("pairs", 16), StorageType.Int64, LocalId(), 2);
        Expression[] operands = [.. code.LoadRecord("operand", pair, 2).Select(value => value.ConvertTo(type))];
        var (a, b) = (operands[0], operands[1]);
        code.If(b > 0, () => code.StoreRecord(pair, (a / b).ConvertTo(ScalarType.Int64), (a % b).ConvertTo(ScalarType.Int64)));

        long least = Constant.Least(type).Integer;
        var pairs = rig.Upload(least, -1, least, 0, -6, 5, -1, 768);
        rig.Run(code, [], pairs);
        Assert.Equal([least, -1, least, 0, -1, -1, 0, -1], rig.Read<long>(pairs));
    }

    [Fact]
    public void Subgroups_combine_every_type_with_every_operator()
    {
        using var rig = new VulkanRig();
        int size = rig.Driver.Info.Limits.SubgroupSize;
        foreach (var type in Enum.GetValues<ScalarType>().Where(type => type != ScalarType.Bool))
        {
            BinaryOperator[] operators = [BinaryOperator.Add, BinaryOperator.Multiply, BinaryOperator.Min, BinaryOperator.Max,
                .. type.IsFloat() ? Array.Empty<BinaryOperator>() : [BinaryOperator.And, BinaryOperator.Or, BinaryOperator.Xor]];
            Constant[] inputs = [.. Enumerable.Range(0, size).Select(lane =>
                Constant.Of(type, (lane % 3 == 0 ? 1 : -1) * (1L << (lane < 8 ? (lane + 1) * 5 % 7 * type.Bits() / 16 : 0))))];
            if (type.IsFloat())
                inputs = [.. inputs.Select((_, lane) => Constant.OfReal(type, lane % 3 == 0 ? 2 : -0.5))];
            var code = new KernelBuilder("combine", new Int3(size));
            var (input, output) = (code.Buffer("input", 8), code.Buffer("output", 8));
            var value = code.Declare("value", new Load(new Address(input, StorageType.UInt64, LocalId())).ConvertTo(type.Unsigned()).BitcastTo(type));
            var expected = new List<(string Case, ulong Bits)>();
            void Expect(string name, Expression result, Func<int, Expression> ofLane)
            {
                code.Store(new Address(output, StorageType.UInt64, LocalId(), 1, expected.Count),
                    result.BitcastTo(type.Unsigned()).ConvertTo(ScalarType.UInt64));
                expected.AddRange(Enumerable.Range(0, size).Select(lane => ($"{type} {name}, lane {lane}", ((Constant)ofLane(lane)).Bits)));
            }

            foreach (var op in operators)
            {
                Expression Fold(int count) => inputs.Take(count).Aggregate((Expression)op.Identity(type), (all, next) => Ops.Binary(op, all, next));
                Expect($"{op} reduce", code.Subgroup(SubgroupOperator.Reduce, value, op), _ => Fold(size));
                Expect($"{op} inclusive", code.Subgroup(SubgroupOperator.InclusiveScan, value, op), lane => Fold(lane + 1));
                Expect($"{op} exclusive", code.Subgroup(SubgroupOperator.ExclusiveScan, value, op), Fold);
            }

            Expect("shuffle", code.Subgroup(SubgroupOperator.Shuffle, value, operand: LocalId() ^ 1), lane => inputs[lane ^ 1]);
            Expect("first", code.Subgroup(SubgroupOperator.BroadcastFirst, value), _ => inputs[0]);
            var odd = (LocalId() & 1).EqualTo(1);
            Expression Number(Expression truth) => Ops.Select(truth, Constant.Of(type, 1), Constant.Of(type, 0));
            Expect("bool shuffle", Number(code.Subgroup(SubgroupOperator.Shuffle, odd, operand: LocalId() ^ 1)), lane => Number(lane % 2 == 0));
            Expect("bool first", Number(code.Subgroup(SubgroupOperator.BroadcastFirst, !odd)), _ => Number(true));
            var results = rig.Upload(new ulong[expected.Count]);
            rig.Run(code, [], rig.Upload(inputs.Select(constant => constant.Bits).ToArray()), results);
            var wrong = expected.Zip(rig.Read<ulong>(results)).Where(pair => pair.First.Bits != pair.Second);
            Assert.True(!wrong.Any(), string.Join('\n', wrong));
        }
    }

    private static int TripleAndAddOne(byte[] bytes, StorageType type, int element)
    {
        var shorts = MemoryMarshal.Cast<byte, short>(bytes.AsSpan());
        int value = type switch
        {
            StorageType.Int8 => (sbyte)bytes[element],
            StorageType.UInt8 => bytes[element],
            StorageType.Int16 => shorts[element],
            _ => (ushort)shorts[element],
        };
        if (type.Size() == 1)
            bytes[element] = (byte)(value * 3 + 1);
        else
            shorts[element] = (short)(value * 3 + 1);
        return value;
    }
}
