using Dunlin.Problems;

namespace Dunlin.Cli;

/// <summary>Standard output: styled on a terminal, plain when piped. All text passes through here, and stays text.</summary>
internal static class Terminal
{
    private const int PlainWidth = 100;

    private static bool IsPlain =>
        Console.IsOutputRedirected || Console.WindowWidth < 20 || Environment.GetEnvironmentVariable("TERM") == "dumb";

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static void Line(string text) => Console.WriteLine(UserText.Printable(text));

    /// <summary>A line on standard error.</summary>
    public static void Note(string text) => Console.Error.WriteLine(UserText.Printable(text));

    public static void Heading(string text)
    {
        Console.WriteLine();
        if (IsPlain)
            Line(text);
        else
            StyledTerminal.Heading(UserText.Printable(text));
    }

    /// <summary>Prints items with commas between them, indented, on as many lines as they need.</summary>
    public static void Wrapped(IReadOnlyList<string> items)
    {
        var (line, width) = (" ", IsPlain ? PlainWidth : Math.Min(PlainWidth, Console.WindowWidth - 1));
        for (var index = 0; index < items.Count; index++)
        {
            var item = $" {items[index]}{(index < items.Count - 1 ? "," : "")}";
            if (line.Length > 1 && line.Length + item.Length > width)
            {
                Line(line);
                line = " ";
            }

            line += item;
        }

        if (items.Count > 0)
            Line(line);
    }

    /// <summary>Prints a table whose columns from <paramref name="firstNumber"/> on are aligned to the right.</summary>
    public static void Table(string[] header, IReadOnlyList<string[]> rows, int firstNumber = int.MaxValue)
    {
        List<string[]> cells = [.. rows.Prepend(header).Select(row => row.Select(UserText.Printable).ToArray())];
        if (!IsPlain)
        {
            StyledTerminal.Table(cells, firstNumber);
            return;
        }

        int[] widths = [.. header.Select((_, column) => cells.Max(row => row[column].Length))];
        foreach (var row in cells)
            Console.WriteLine(
                string.Join(
                        "  ",
                        row.Select(
                            (cell, column) =>
                                column < firstNumber ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column])
                        )
                    )
                    .TrimEnd()
            );
    }
}
