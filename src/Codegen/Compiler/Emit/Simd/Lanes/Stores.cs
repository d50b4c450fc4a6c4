using System.Runtime.Intrinsics;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Simd;

/// <summary>Stores a record for each lane that is on, and writes no other byte that another thread could see.</summary>
internal sealed class Stores(Lanes lanes, Storage storage, Loads loads)
{
    private readonly CodeBuilder code = lanes.Code;
    private readonly Vectors vectors = lanes.Vectors;
    private readonly Transfers transfers = new(lanes.Code, lanes.Vectors, lanes.Shuffles);

    public void Store(Address address, Value index, Value[] fields)
    {
        var location = storage.Locate(address);
        var mask = lanes.Mask;
        if (index.IsUniform && location.LaneBytes == 0)
        {
            // Any lane may win.
            var reads = Array.ConvertAll(fields, lanes.Spill);
            StoreOne(storage.At(location, index.Base!), reads, lanes.FirstLane(mask));
            return;
        }

        var places = index.Base is null ? null : LanePlaces.Patterned(lanes, storage, location, index);
        if (address.Type.Size() < 4 && fields.Length * address.Type.Size() % 4 != 0
            && !(fields.Length == 1 && places is not null && places.HasStep(0, lanes.Count, address.Type.Size())))
        {
            Singly(location, index, fields);
            return;
        }

        if (mask is not null && index.IsExact && address.Memory is not BufferMemory && IsOwnedByLanes(address, index, places!, fields.Length))
        {
            lanes.Mask = null;
            var old = loads.Load(address, index, fields.Length);
            lanes.Mask = mask;
            Wide(places!, address.Type, Array.ConvertAll(Lanes.Sequence(fields.Length, 0), i => lanes.Blend(mask, fields[i], old[i])));
            return;
        }

        bool masksItself = mask is not null && fields.Length == 1 && places is not null && loads.CanMask(places, address.Type);
        void Fast()
        {
            if (!masksItself)
                Wide(places ?? LanePlaces.Scattered(lanes, location, index), address.Type, fields);
            for (int i = 0; masksItself && i < lanes.RegisterCount(fields[0].Type); i++)
                vectors.MaskedStore(loads.AddressOf(places!, i), loads.MaskFor(mask!, fields[0].Type, i), lanes.Registers(fields[0])[i]);
        }

        var condition = lanes.Ints.Both(index.Condition, mask is null || masksItself ? null : lanes.All(mask));
        if (code.IsKnown(condition))
            Fast();
        else
            code.If(condition, Fast, () => Singly(location, index, fields), rare: true);
    }

    // Then lanes that are off may write back what was there, since scratch memory belongs to one thread.
    private bool IsOwnedByLanes(Address address, Value index, LanePlaces places, int count) => address.Memory is PrivateMemory
        ? index.IsUniform
        : Loads.IsAlwaysInside(address, index, count) && places.HasStep(0, lanes.Distinct, count * address.Type.Size());

    private void StoreOne(Location place, Func<Node, Node>[] reads, Node lane)
    {
        for (int field = 0; field < reads.Length; field++)
            code.Store(place.Start, place.Offset + field * place.FieldBytes, reads[field](lane), Methods.Stored(place.Type));
    }

    private void Singly(Location location, Value index, Value[] fields)
    {
        var (read, reads) = (lanes.Spill(index), Array.ConvertAll(fields, lanes.Spill));
        lanes.EachLane(lanes.Unrepeated(lanes.Mask), ScalarType.Int32, lane =>
        {
            StoreOne(storage.At(location, read(lane), lane), reads, lane);
            return null;
        });
    }

    private void Wide(LanePlaces places, StorageType stored, Value[] fields)
    {
        int size = stored.Size(), words = Math.Max(size / 4, 1), packed = Math.Max(4 / size, 1);
        if (fields.Length < packed)
        {
            Narrowed(places, size, fields[0]);
            return;
        }

        var registers = new List<Node>();
        var wanted = new List<WordPlace>();
        for (int field = 0; field < fields.Length; field += packed)
        {
            for (int word = 0; word < lanes.Distinct * words; word++)
            {
                long offset = places.OffsetOf(word / words, field) + word % words * 4;
                wanted.Add(new WordPlace(places.OriginOf(word / words), offset, registers.Count * lanes.Width + word));
            }

            registers.AddRange(size < 4 ? Pack(fields, field, packed) : lanes.Registers(fields[field]));
        }

        // Words that overlap in part cannot share a piece.
        if (size < 4 && places.Origins.Length == 1 && wanted.Exists(place => (place.Offset - wanted[0].Offset) % 4 != 0))
            transfers.Store(Array.ConvertAll(new int[4], _ => places.Origins[0]), wanted.ConvertAll(ByAlignment), [.. registers]);
        else
            transfers.Store(places.Origins, wanted, [.. registers]);
    }

    private static WordPlace ByAlignment(WordPlace place) => new((int)(place.Offset & 3), place.Offset, place.Word);

    private Node[] Pack(Value[] fields, int first, int count)
    {
        int bits = 32 / count;
        Value? word = null;
        for (int i = 0; i < count; i++)
        {
            var part = Value.Varying(ScalarType.Int32,
                lanes.Map(fields[first + i], register => vectors.ShiftLeft(vectors.And(register, vectors.Splat(register, (1 << bits) - 1)), i * bits)));
            word = word is null ? part : Value.Varying(ScalarType.Int32, lanes.Map(word, part, vectors.Or));
        }

        return word!.Registers!;
    }

    // Consecutive bytes or shorts.
    private void Narrowed(LanePlaces places, int size, Value value)
    {
        var registers = lanes.Registers(value);
        for (int i = 0; i < registers.Length; i++)
        {
            var narrow = vectors.Call(nameof(Vector128.Narrow), registers[i], registers[i]);
            if (size == 1)
                narrow = vectors.Call(nameof(Vector128.Narrow), narrow, narrow);
            var piece = transfers.Extract(vectors.As(typeof(float), narrow), lanes.Width, 0, lanes.Width * size / 4);
            code.Store(places.Origins[0], places.OffsetOf(i * lanes.Width, 0), piece);
        }
    }
}
