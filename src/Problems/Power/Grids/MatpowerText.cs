using System.Globalization;
using System.Text.RegularExpressions;

namespace Dunlin.Problems;

/// <summary>The matrices of a MATPOWER case file. It is read as data and never run, so a file that computes its figures is refused.</summary>
internal sealed partial class MatpowerText
{
    private readonly Dictionary<string, (int Line, List<Row> Rows)> _matrices = [];
    private readonly string _file;

    public MatpowerText(StudyFile file)
    {
        _file = file.Name;
        var (number, isComment, carried) = (0, false, "");
        (string Name, int Line, List<Row> Rows)? open = null;
        foreach (var written in file.Text().ReplaceLineEndings("\n").Split('\n'))
        {
            number++;
            isComment = written.Trim() == "%{" || (isComment && written.Trim() != "%}");
            var line = isComment ? "" : carried + written.Split('%', '#')[0].Trim();
            carried = line.EndsWith("...", StringComparison.Ordinal) ? $"{line[..^3]} " : "";
            if (carried.Length > 0)
                continue;
            if (Assignment().Match(line) is { Success: true } assignment)
            {
                if (open is { } unclosed)
                    throw Mistake(unclosed.Line, $"mpc.{unclosed.Name} has no closing ']'; add it");
                if (assignment.Groups[2].Value != "=")
                    throw Mistake(
                        number,
                        "this line computes part of the case, and Dunlin reads only plain matrices; write the finished case with MATPOWER's savecase"
                    );
                (open, line) = ((assignment.Groups[1].Value, number, []), assignment.Groups[3].Value);
                _matrices[open.Value.Name] = (number, open.Value.Rows);
                line = line.StartsWith('[') ? line[1..] : $"{line}]";
            }

            open?.Rows.AddRange(
                line.Split(']')[0].Split(';').Select(row => Parse(row, number)).Where(row => row.Values.Length > 0)
            );
            open = line.Contains(']') ? null : open;
        }

        if (open is { } last)
            throw Mistake(last.Line, $"mpc.{last.Name} has no closing ']'; the file may have been cut short");
    }

    public bool Has(string name) => _matrices.ContainsKey(name);

    /// <summary>The rows of a matrix, of which there is at least one, each with at least some columns.</summary>
    public List<Row> Matrix(string name, int columns)
    {
        if (!_matrices.TryGetValue(name, out var matrix) || matrix.Rows.Count == 0)
            throw Mistake(
                Math.Max(1, matrix.Line),
                $"there is no mpc.{name}; give a MATPOWER case of version 2, as an .m file"
            );

        // A number that is lost from a row would shift the rest into the wrong columns.
        var usual =
            name == "gencost" ? 0 : matrix.Rows.CountBy(row => row.Values.Length).MaxBy(length => length.Value).Key;
        return
            matrix.Rows.Find(row => row.Values.Length < columns || (usual > 0 && row.Values.Length != usual)) is { } odd
            ? throw Mistake(
                odd.Line,
                $"this row of mpc.{name} has {odd.Values.Length} numbers, where {Math.Max(columns, usual)} are expected; complete it"
            )
            : matrix.Rows;
    }

    public InputException Mistake(int line, string text) => new(_file, line, text);

    [GeneratedRegex(@"^\w+\.(baseMVA|bus|gen|branch|gencost|dcline)\s*(=|\()\s*(.*)$")]
    private static partial Regex Assignment();

    private Row Parse(string row, int line) =>
        new(
            line,
            Array.ConvertAll(row.Split([' ', '\t', ',', '\u00A0'], StringSplitOptions.RemoveEmptyEntries), word =>
                word.TrimStart('+', '-').Equals("Inf", StringComparison.OrdinalIgnoreCase)
                    ? word[0] == '-'
                        ? -Row.Unlimited
                        : Row.Unlimited
                    : double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                    && Math.Abs(value) <= Row.Unlimited
                        ? value
                        : throw Mistake(line, $"{UserText.Quote(word)} is not a plain number; write its value")
            )
        );

    internal sealed record Row(int Line, double[] Values)
    {
        public const double Unlimited = 1e100;

        public double this[int column] => Values[column];
    }
}
