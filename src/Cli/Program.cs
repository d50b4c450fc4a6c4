using KernelDsl.Cli;

return Tool.Run(args, Console.Out, Console.Error);
