using System.Text;
using System.Text.RegularExpressions;
using Dunlin.Engine;
using static Dunlin.Studies.Markup;

namespace Dunlin.Studies;

/// <summary>A piece of HTML. A string becomes one only by being escaped.</summary>
internal readonly record struct Html(string Source)
{
    public static implicit operator Html(string text) => new(Escape(Shorten(text, 600)));

    public static Html Badge(string text, string tone) => new($"<span class=\"badge {tone}\">{Escape(text)}</span>");

    public static Html Join(params Html[] parts) => new(string.Join(' ', parts.Select(part => part.Source)));
}

/// <summary>A report as it is being written. It keeps the page small, and says what it leaves out.</summary>
internal sealed partial class ReportPage
{
    public const int MostRows = 100;

    private const int MostCharacters = 3_000_000;

    private readonly StringBuilder _body = new();

    public List<(string FileName, string Svg)> Plots { get; } = [];

    /// <summary>Why parts of the page are missing.</summary>
    public List<string> Troubles { get; } = [];

    public bool IsFull => _body.Length > MostCharacters;

    public override string ToString() => _body.ToString();

    public void Add(string tag, Html content, string attributes = "") =>
        Within(tag, attributes, () => _body.Append(content.Source));

    public void Note(string text) => Add("p", text, "class=\"muted\"");

    public void Within(string tag, string attributes, Action write)
    {
        _body.Append('<').Append($"{tag} {attributes}".TrimEnd()).Append('>');
        write();
        _body.Append("</").Append(tag).Append('>');
    }

    public void Card(string title, Action write) => Attempt(() => Within("div", "class=\"card\"", () =>
            {
                Add("h3", title);
                write();
            }));

    /// <summary>Writes a part whole or not at all. Any exception may come, as a plug-in draws its own pictures.</summary>
    public void Attempt(Action write)
    {
        var (length, plots) = (_body.Length, Plots.Count);
        try
        {
            write();
        }
        catch (Exception error)
        {
            _body.Length = length;
            Plots.RemoveRange(plots, Plots.Count - plots);
            Troubles.Add(error.Message);
            Add("p", $"This part could not be drawn: {error.Message}", "class=\"card warn\"");
        }
    }

    /// <summary>The first column and those in <paramref name="words"/> hold text, and the others numbers.</summary>
    public void Table<T>(
        string[] header,
        IReadOnlyCollection<T> items,
        Func<T, Html[]> row,
        string file,
        int[]? words = null,
        int most = MostRows
    )
    {
        string Look(int column) => column == 0 || words?.Contains(column) == true ? "" : " class=\"number\"";
        string Row(string tag, IEnumerable<Html> cells) =>
            $"<tr>{string.Concat(cells.Select((cell, column) => $"<{tag}{Look(column)}>{cell.Source}</{tag}>"))}</tr>\n";
        Add(
            "div",
            new(
                $"<table><thead>{Row("th", header.Select(name => (Html)name))}</thead><tbody>{string.Concat(items.Take(most).Select(item => Row("td", row(item))))}</tbody></table>"
            ),
            "class=\"scroll\" tabindex=\"0\""
        );
        NoteRest(items.Count, most, "rows", file);
    }

    public void Values(IReadOnlyCollection<(string Name, Html Value)> values) =>
        Add(
            "dl",
            new(
                string.Concat(
                    values.Select(entry =>
                        $"<div><dt>{Escape(Shorten(entry.Name, 80))}</dt><dd>{entry.Value.Source}</dd></div>"
                    )
                )
            ),
            "class=\"values\""
        );

    public void NoteRest(int count, int most, string things, string file)
    {
        if (count > most)
            Note($"These are the first {Count(most)} of {Count(count)} {things}; {file} has them all.");
    }

    public void Figure(string problem, Picture picture, string caption = "") =>
        Attempt(() =>
        {
            var svg = Plot.Svg(picture);
            var name = NotPlain()
                .Replace($"{Shorten(problem, 30)} {Shorten(picture.Title, 50)}", "-")
                .Trim('-')
                .ToLowerInvariant();
            Plots.Add((FormattableString.Invariant($"{Plots.Count + 1:00}-{name}.svg"), svg));
            Add(
                "figure",
                new(svg + (caption.Length > 0 ? $"<figcaption>{Escape(caption)}</figcaption>" : "")),
                "class=\"card\""
            );
        });

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex NotPlain();
}
