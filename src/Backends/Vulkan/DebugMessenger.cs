using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using Silk.NET.Vulkan;
using Severity = Silk.NET.Vulkan.DebugUtilsMessageSeverityFlagsEXT;
using Topic = Silk.NET.Vulkan.DebugUtilsMessageTypeFlagsEXT;

namespace KernelDsl.Backends.Vulkan;

/// <summary>Passes the messages of the driver and the validation layer to a logger, or without one to standard error.</summary>
internal sealed unsafe class DebugMessenger : IDisposable
{
    private readonly Instance instance;
    private readonly DebugUtilsMessengerEXT handle;
    private GCHandle logger;

    public DebugMessenger(Instance instance, ILogger? logger)
    {
        (this.instance, this.logger) = (instance, GCHandle.Alloc(logger));
        delegate* unmanaged<Severity, Topic, DebugUtilsMessengerCallbackDataEXT*, nint, uint> receive = &Receive;
        var info = new DebugUtilsMessengerCreateInfoEXT
        {
            SType = StructureType.DebugUtilsMessengerCreateInfoExt,
            MessageSeverity = Severity.WarningBitExt | Severity.ErrorBitExt,
            MessageType = Topic.GeneralBitExt | Topic.ValidationBitExt | Topic.PerformanceBitExt,
            PfnUserCallback = *(PfnDebugUtilsMessengerCallbackEXT*)&receive,
            PUserData = (void*)GCHandle.ToIntPtr(this.logger),
        };
        var create = (delegate* unmanaged<Instance, void*, void*, void*, Result>)VulkanLibrary.Find(instance, "vkCreateDebugUtilsMessengerEXT");
        DebugUtilsMessengerEXT created;
        create(instance, &info, null, &created).Check("CreateDebugUtilsMessengerEXT");
        handle = created;
    }

    public void Dispose()
    {
        var destroy = (delegate* unmanaged<Instance, ulong, void*, void>)VulkanLibrary.Find(instance, "vkDestroyDebugUtilsMessengerEXT");
        destroy(instance, handle.Handle, null);
        logger.Free();
    }

    [UnmanagedCallersOnly]
    private static uint Receive(Severity severity, Topic topic, DebugUtilsMessengerCallbackDataEXT* data, nint target)
    {
        // The loader warns of each installed driver that finds no hardware, which is no fault of the program's.
        var level = severity == Severity.ErrorBitExt ? LogLevel.Error : (topic & Topic.ValidationBitExt) != 0 ? LogLevel.Warning : LogLevel.Information;
        string rule = VulkanLibrary.Text(data->PMessageIdName);
        string message = $"Vulkan {rule}: {VulkanLibrary.Text(data->PMessage)}";
        try
        {
            if (GCHandle.FromIntPtr(target).Target is ILogger logger)
                logger.Log(level, new EventId(data->MessageIdNumber, rule), message, null, static (text, _) => text);
            else if (level >= LogLevel.Warning)
                Console.Error.WriteLine(message);
        }
        catch (Exception failure)
        {
            // An exception that reached the driver's frames would end the process.
            Console.Error.WriteLine($"{message}{Environment.NewLine}The logger failed on this message: {failure.Message}");
        }

        return Vk.False;
    }
}
