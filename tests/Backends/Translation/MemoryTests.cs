using System.Runtime.InteropServices;
using KernelDsl.Codegen.Ir;
using static KernelDsl.Codegen.Ir.KernelBuilder;

namespace KernelDsl.Tests.Translation;

public class MemoryTests
{
    [Theory]
    [MemberData(nameof(Route.All), MemberType = typeof(Route))]
    public void Narrow_elements_extend_and_truncate_and_records_move_whole(string route)
    {
        var code = new KernelBuilder("narrow", new Int3(4));
        var (narrow, wide, records) = (code.Buffer("narrow", 1), code.Buffer("wide", 4), code.Buffer("records", 4));
        StorageType[] types = [StorageType.Int8, StorageType.UInt8, StorageType.Int16, StorageType.UInt16];
        for (int t = 0; t < types.Length; t++)
        {
            var at = new Address(narrow, types[t], LocalId(), 1, 16 * t / types[t].Size());
            code.Store(new Address(wide, StorageType.Int32, LocalId(), 4, t), Ops.Min(new Load(at), 100000));
            code.Store(at, LocalId() + 0x12380);
        }

        // Seven of every eight: a vector of four, one of two, and a scalar. Each value is loaded from a place that the store overwrites.
        var record = new Address(records, StorageType.Float32, LocalId(), 8);
        var before = code.LoadRecord("before", record, 7);
        code.StoreRecord(record, [.. Enumerable.Range(0, 7).Select(i => new Load(record.Plus(6 - i)) + before[i] * 100)]);

        byte[] bytes = [.. Enumerable.Repeat((byte)0xFE, 64)];
        int[] loaded = new int[16];
        float[] floats = [.. Enumerable.Range(0, 32).Select(i => (float)i)];
        Route.Named(route).Run(code, new Int3(1), [], bytes, loaded, floats);
        Assert.Equal([-2, 254, -258, 65278], loaded[12..]);
        Assert.Equal([0x80, 0x81, 0x82, 0x83, 0xFE], bytes[16..21]);
        Assert.Equal([0x80, 0x23, 0x81, 0x23, 0x82, 0x23, 0x83, 0x23, 0xFE], bytes[32..41]);
        Assert.Equal([814, 913, 1012, 1111, 1210, 1309, 1408, 15], floats[8..16]);
    }

    [Theory]
    [MemberData(nameof(Route.All), MemberType = typeof(Route))]
    public void A_store_is_seen_through_an_overlapping_buffer_of_another_type(string route)
    {
        var code = new KernelBuilder("overlap", new Int3(1));
        var (ints, floats) = (code.Buffer("ints", 4), code.Buffer("floats", 4));
        code.Store(new Address(ints, StorageType.Int32, 0), 7);
        code.Store(new Address(floats, StorageType.Float32, 0), 1f);
        code.Store(new Address(ints, StorageType.Int32, 1), new Load(new Address(ints, StorageType.Int32, 0)));

        int[] memory = new int[2];
        Route.Named(route).Run(code, new Int3(1), [], memory, memory);
        Assert.Equal(BitConverter.SingleToInt32Bits(1f), memory[1]);
    }

    [Theory]
    [MemberData(nameof(Route.All), MemberType = typeof(Route))]
    public void Arguments_arrive_whether_few_or_more_than_parameters_can_hold(string route)
    {
        foreach (int count in (int[])[3, 600])
        {
            var code = new KernelBuilder("arguments", new Int3(1));
            code.Buffer("unused", 4);
            var output = code.Buffer("output", 8);
            code.Argument("ignored", ScalarType.Int32);
            var small = code.Argument("small", ScalarType.Float32);
            var total = code.Declare("total", small.ConvertTo(ScalarType.Float64));
            for (int i = 0; i < count; i++)
                code.Assign(total, total + code.Argument("value", ScalarType.Float64) * i);
            code.Store(new Address(output, StorageType.Float64, 0), total);

            double[] values = [.. Enumerable.Range(0, count).Select(i => i + 0.5)], result = [0];
            byte[] block = [.. new byte[4], .. BitConverter.GetBytes(0.25f), .. MemoryMarshal.AsBytes(values.AsSpan())];
            Route.Named(route).Run(code, new Int3(1), block, new int[1], result);
            Assert.Equal(0.25 + values.Select((value, i) => value * i).Sum(), result[0]);
        }
    }

    [Theory]
    [MemberData(nameof(Route.All), MemberType = typeof(Route))]
    public void Workgroups_of_256_exchange_through_shared_and_private_arrays(string route)
    {
        var code = new KernelBuilder("exchange", new Int3(8, 16, 2));
        var output = code.Buffer("output", 4);
        var (tile, other) = (new SharedMemory("tile", ScalarType.Int32, 256), new SharedMemory("tile", ScalarType.Int32, 256));
        var own = new PrivateMemory("own", ScalarType.Int32, 3);
        var local = code.Declare("local", new Builtin(BuiltinKind.LocalIndex));
        var group = code.Declare("group", WorkgroupId(1) * WorkgroupCount(0) + WorkgroupId(0));
        code.For("axis", 0, 3, 1, axis =>
            code.Store(own.At(axis), Ops.Select(axis.EqualTo(0), GlobalId(0), Ops.Select(axis.EqualTo(1), GlobalId(1), GlobalId(2)))));
        code.Store(tile.At(local), new Load(own.At(local % 3)));
        code.Store(other.At(local), local * 100);
        code.Barrier();
        code.Store(new Address(output, StorageType.Int32, group * 256 + local), new Load(tile.At(255 - local)) + new Load(other.At(local ^ 1)));

        int[] actual = new int[4 * 256];
        Route.Named(route).Run(code, new Int3(2, 2), [], actual);
        Assert.All(actual, (value, i) =>
        {
            int source = 255 - i % 256;
            int[] id = [i / 256 % 2 * 8 + source % 8, i / 512 * 16 + source / 8 % 16, source / 128];
            Assert.Equal(id[source % 3] + (i % 256 ^ 1) * 100, value);
        });
    }

    [Theory]
    [MemberData(nameof(Route.All), MemberType = typeof(Route))]
    public void Atomics_of_every_integer_type_lose_no_update(string route)
    {
        var path = Route.Named(route);
        ScalarType[] types = path.Driver.Target.Has(DeviceFeatures.LongAtomics)
            ? [ScalarType.Int32, ScalarType.UInt32, ScalarType.Int64, ScalarType.UInt64]
            : [ScalarType.Int32, ScalarType.UInt32];
        var code = new KernelBuilder("atomics", new Int3(16));
        var (cells, sum) = (code.Buffer("cells", 8), code.Buffer("sum", 4));
        var expected = new List<ulong>();
        foreach (var type in types)
        {
            foreach (var op in Enum.GetValues<AtomicOperator>())
            {
                var at = new Address(cells, type.Storage(), expected.Count * 8 / type.Size());
                Expression Operand(Expression id) => (op >= AtomicOperator.Exchange ? 9 : (id - 9) * 4).ConvertTo(type);
                code.Atomic(op, at, Operand(GlobalId()), op == AtomicOperator.CompareExchange ? Constant.Of(type, 7) : null);
                var result = op >= AtomicOperator.Exchange ? Operand(0) : Enumerable.Range(0, 32).Aggregate(
                    (Expression)Constant.Of(type, 7), (total, id) => Ops.Binary(Enum.Parse<BinaryOperator>(op.ToString()), total, Operand(id)));
                expected.Add(((Constant)result).Bits);
            }
        }

        code.Add(new Fence(DeviceWide: true));
        code.Add(new Fence(DeviceWide: false));
        var ticket = code.Atomic(AtomicOperator.Add, new Address(sum, StorageType.Int32, 0), 1);
        code.StoreRecord(new Address(sum, StorageType.Int32, ticket + 1, 2), ticket, ticket);

        ulong[] actual = [.. expected.Select(_ => 7UL)];
        int[] tickets = new int[66];
        path.Run(code, new Int3(2), [], actual, tickets);
        Assert.Equal(expected, actual);
        Assert.Equal([32, 0, .. Enumerable.Range(0, 64).Select(i => i / 2)], tickets);
    }
}
