using System.CommandLine;

namespace Dunlin.Cli;

internal static class SlotsOption
{
    private const int MostSlots = 4096;

    public static Option<int?> Create() =>
        new("--slots")
        {
            Description = "Evaluations at once. Default: the cores.",
            HelpName = "N",
            CustomParser = given =>
            {
                if (int.TryParse(given.Tokens[0].Value, out var slots) && slots is >= 1 and <= MostSlots)
                    return slots;
                given.AddError(
                    $"--slots must be a whole number from 1 to {MostSlots}, but is '{given.Tokens[0].Value}'"
                );
                return null;
            },
        };
}
