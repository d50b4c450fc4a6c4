using System.CommandLine;

namespace KernelDsl.Cli;

internal static class Choices
{
    /// <summary>An option that takes one of some enum values, by name and in any case. The stock parser takes numbers too.</summary>
    public static Option<T?> Of<T>(string name, string alias, string description, params T[] values)
        where T : struct, Enum
    {
        string[] names = Array.ConvertAll(values, value => value.ToString().ToLowerInvariant());
        return new Option<T?>(name, alias)
        {
            Description = description,
            HelpName = string.Join('|', names),
            CustomParser = result =>
            {
                int index = Array.IndexOf(names, result.Tokens[0].Value.ToLowerInvariant());
                if (index < 0)
                    result.AddError($"{name} cannot be '{result.Tokens[0].Value}'. Use one of: {string.Join(", ", names)}.");
                return index < 0 ? null : values[index];
            },
        };
    }
}
