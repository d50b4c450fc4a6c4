using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KernelDsl.Backends;

namespace KernelDsl.Runtime;

/// <summary>One of a launch's buffers. With neither a view nor a variable, it is the print log.</summary>
internal struct Binding
{
    public string Name;
    public BufferView View;
    public UntypedBuffer? Buffer;
    public UntypedImage? Image;
    public IHostVariable? Variable;

    /// <summary>Where the argument block has the buffer's length, followed by the size of each axis if it has several.</summary>
    public int ShapeOffset;
}

/// <summary>The parameters of a shader, or the captures of one closure or library.</summary>
internal struct SlotGroup
{
    public SlotList Slots;
    public ShaderCode? Code;
    public Delegate? Body;
    public int DataOffset, FirstSlot;
    public bool IsComplete;
}

internal readonly record struct FrameMark(int Arguments, int Key, int Bindings, int Groups, int Slots);

/// <summary>
/// All that one launch passes to its kernel, gathered without allocating. Whatever changes the kernel's code goes into the key,
/// so that launches with equal keys have their arguments and bindings in the same places.
/// </summary>
internal sealed class LaunchFrame : IDisposable
{
    private const int MostFunctions = 1024, MostNesting = 128;

    [ThreadStatic]
    private static LaunchFrame? spare;

    // These are fields because they are mutable structs.
    public ReusedList<byte> Arguments = new();
    public ReusedList<int> Key = new();
    public ReusedList<Binding> Bindings = new();
    public ReusedList<SlotGroup> Groups = new();
    public ReusedList<MemoryRange> Ranges = new();

    /// <summary>The group of each closure that the kernel calls itself.</summary>
    public ReusedList<int> Roots = new();

    /// <summary>For each slot of each group: its object, or an <see cref="Unusable"/>. Null for data.</summary>
    public ReusedList<object?> Objects = new();

    /// <summary>For each slot of each group: the index of a buffer's or variable's binding, or of a function's group.</summary>
    public ReusedList<int> Places = new();

    public FrameMark Mark => new(Arguments.Count, Key.Count, Bindings.Count, Groups.Count, Objects.Count);

    /// <summary>This thread's frame, or a new one if a launch is already being prepared. Dispose gives it back.</summary>
    public static LaunchFrame Rent()
    {
        var frame = spare ?? new LaunchFrame();
        spare = null;
        return frame;
    }

    public int ReserveArguments(int size, int alignment = 4)
    {
        int padding = -Arguments.Count & (alignment - 1);
        return Arguments.Extend(padding + size) + padding;
    }

    public void Write(int offset, int value) => Unsafe.WriteUnaligned(ref Arguments[offset], value);

    /// <summary>Starts a group whose values the caller gives with <see cref="Set"/>, and ends with <see cref="Complete"/>.</summary>
    public int Begin(SlotList slots)
    {
        int index = Groups.Extend(1);
        ref var group = ref Groups[index];
        group.Slots = slots;
        group.DataOffset = ReserveArguments(slots.DataBytes, slots.Alignment);
        group.FirstSlot = Objects.Extend(slots.Slots.Length);
        Places.Extend(slots.Slots.Length);
        return index;
    }

    /// <summary>Gives a value to a parameter, which is a slot of the first group.</summary>
    public void Set<T>(int index, T value)
    {
        ref var group = ref Groups[0];
        var slot = group.Slots.Slots[index];
        if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
            Objects[group.FirstSlot + index] = value ?? throw new ArgumentNullException(slot.Name);
        else
            Unsafe.WriteUnaligned(ref Arguments[group.DataOffset + slot.Offset], value);
    }

    public void Complete(int group, int depth = 0)
    {
        var slots = Groups[group].Slots.Slots;
        for (int i = 0, at = Groups[group].FirstSlot; i < slots.Length; i++, at++)
        {
            var slot = slots[i];
            object? value = Objects[at];
            if (value is null && slot.Kind == SlotKind.Data)
                Key.Add(0);
            else if (value is null or Unusable)
                Refuse(at, value as Unusable ?? Unusable.Null(slot.Name));
            else if (slot.Kind == SlotKind.Buffer)
                Places[at] = AddBuffer(slot.Name, ((IBuffer)value).Untyped);
            else if (slot.Kind == SlotKind.Image)
                Places[at] = AddImage(slot.Name, ((IImage)value).Untyped);
            else if (slot.Kind == SlotKind.Variable)
                Places[at] = AddVariable(slot.Name, (IHostVariable)value);
            else if (slot.Kind == SlotKind.Function)
                AddFunction(at, slot.Name, (Delegate)value, depth + 1);
            else
                AddTable((Array)value);
        }

        Groups[group].IsComplete = true;
    }

    public void AddRoot(Closure closure) => Roots.Add(AddCaptures(closure.Code, closure.Body));

    /// <summary>Reads the captures of a closure or library, and of the functions among them. Gives its group.</summary>
    public int AddCaptures(ShaderCode code, Delegate? body, int depth = 0)
    {
        Key.Add(code.Id);
        int index = Begin(code.Captures);
        ref var group = ref Groups[index];
        (group.Code, group.Body) = (code, body);
        code.Reader.Read(body?.Target, ref Arguments[group.DataOffset], Objects.Items, group.FirstSlot);
        Complete(index, depth);
        return index;
    }

    public int AddView(string name, BufferView view)
    {
        int index = Bindings.Extend(1);
        (Bindings[index].Name, Bindings[index].View) = (name, view);
        return index;
    }

    public int AddPrintLog() => AddView("printLog", default);

    public Device FindDevice()
    {
        foreach (ref var binding in Bindings.Span)
        {
            if (binding.View.Allocation is { } allocation)
                return allocation.Device;
        }

        return GraphRecorder.Current?.Device ?? Device.Default;
    }

    /// <summary>Refuses buffers that are disposed or elsewhere. Only inside the queue's lock does the answer last.</summary>
    public void RequireBuffersOn(Device device)
    {
        foreach (ref var binding in Bindings.Span)
        {
            if (binding.View.Allocation is not { } allocation)
                continue;
            if (allocation.Device != device)
                throw Elsewhere(binding.Name, allocation.Device, device);
            if (binding.Buffer?.IsDisposed ?? allocation.IsDisposed)
                throw Allocation.Disposed(binding.Name);
        }
    }

    public void Rewind(FrameMark mark)
    {
        Arguments.Truncate(mark.Arguments);
        Key.Truncate(mark.Key);
        Bindings.Truncate(mark.Bindings);
        Groups.Truncate(mark.Groups);
        Objects.Truncate(mark.Slots);
        Places.Truncate(mark.Slots);
    }

    public void Dispose()
    {
        Rewind(default);
        Roots.Truncate(0);
        Ranges.Truncate(0);
        spare = this;
    }

    private static ArgumentException Elsewhere(string name, Device home, Device device) =>
        new($"The buffer '{name}' belongs to another device ({home}) than the launch ({device}). Copy it over with CopyTo.", name);

    private static Unusable Recursive(string name) => new(() => new ShaderCompilationException(
        $"The shader function '{name}' calls itself. If it was meant to call its earlier value, copy that to another variable first."));

    private static Unusable Unknown(string name, ShaderCompilationException error) =>
        new(() => new ShaderCompilationException($"The shader calls '{name}'. {error.Message}", error));

    private void Refuse(int at, Unusable reason)
    {
        Objects[at] = reason;
        Key.Add(-1);
    }

    private int AddBuffer(string name, UntypedBuffer buffer)
    {
        int[] shape = buffer.Shape;
        int sizes = shape.Length > 1 ? shape.Length : 0, offset = ReserveArguments(4 + 4 * sizes);
        Write(offset, buffer.Length);
        for (int axis = 0; axis < sizes; axis++)
            Write(offset + 4 + 4 * axis, shape[axis]);
        Key.Add(sizes);

        int index = AddView(name, buffer.View);
        (Bindings[index].Buffer, Bindings[index].ShapeOffset) = (buffer, offset);
        return index;
    }

    // An image has one binding however many names it has, so that the linker sees all that the launch does to it.
    private int AddImage(string name, UntypedImage image)
    {
        for (int known = 0; known < Bindings.Count; known++)
        {
            if (Bindings[known].Image == image)
            {
                Key.Add(-2 - known);
                return known;
            }
        }

        Key.Add((image.Type.FormatIndex << 3) | ((int)image.Type.Kind << 1) | (image.IsOversized ? 1 : 0));
        int index = AddBuffer(name, image.Texels);
        Bindings[index].Image = image;
        return index;
    }

    private int AddVariable(string name, IHostVariable variable)
    {
        Key.Add(0);
        int index = AddView(name, default);
        Bindings[index].Variable = variable;
        return index;
    }

    // A table becomes part of the code, and even a readonly array can have its elements changed.
    private void AddTable(Array table)
    {
        var bytes = HostLayouts.BytesOf(table);
        Key.Add(bytes.Length);
        int first = Key.Extend((bytes.Length + 3) / 4);
        bytes.CopyTo(MemoryMarshal.AsBytes(Key.Span[first..]));
    }

    private void AddFunction(int at, string name, Delegate body, int depth)
    {
        // Functions that share a function would otherwise have it read once for each route to it.
        for (int known = 0; known < Groups.Count; known++)
        {
            if (!ReferenceEquals(Groups[known].Body, body))
                continue;
            if (Groups[known].IsComplete)
                Key.Add(-2 - (Places[at] = known));
            else
                Refuse(at, Recursive(name));
            return;
        }

        if (depth > MostNesting || Groups.Count > MostFunctions)
        {
            throw new ShaderCompilationException(
                $"At '{name}', the shader's functions nest more than {MostNesting} deep or number more than {MostFunctions}. Use a loop, or several launches.");
        }

        Closure closure;
        try
        {
            closure = Closure.Of(body, default);
        }
        catch (ShaderCompilationException error)
        {
            Refuse(at, Unknown(name, error));
            return;
        }

        int group = AddCaptures(closure.Code, body, depth);
        Places[at] = group;
    }
}
