using Spectre.Console;

namespace Dunlin.Cli;

/// <summary>Kept apart from <see cref="Terminal"/>, so that piped output never loads Spectre. Text is never parsed as markup.</summary>
internal static class StyledTerminal
{
    private static readonly Style Bold = new(decoration: Decoration.Bold);

    public static void Heading(string text)
    {
        AnsiConsole.Write(new Text(text, Bold));
        AnsiConsole.WriteLine();
    }

    public static void Table(IReadOnlyList<string[]> cells, int firstNumber)
    {
        var table = new Table().RoundedBorder().BorderColor(Color.Grey);
        foreach (var (column, name) in cells[0].Index())
            table.AddColumn(
                new TableColumn(new Text(name, Bold))
                {
                    Alignment = column < firstNumber ? Justify.Left : Justify.Right,
                }
            );
        foreach (var row in cells.Skip(1))
            table.AddRow(row.Select(cell => new Text(cell)));
        AnsiConsole.Write(table);
    }
}
