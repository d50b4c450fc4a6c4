using KernelDsl.Codegen.Ir;

namespace KernelDsl.Backends;

/// <summary>A recorded call of the <see cref="Driver"/> member of the same name.</summary>
internal abstract record Command;

internal sealed record DispatchCommand(CompiledKernel Kernel, MemoryRange[] Buffers, byte[] Arguments, Int3 Workgroups) : Command;

internal sealed record CopyCommand(MemoryRange Source, MemoryRange Destination) : Command;

internal sealed record ClearCommand(MemoryRange Range) : Command;
