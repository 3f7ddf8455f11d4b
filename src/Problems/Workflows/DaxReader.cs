using System.Globalization;
using System.Xml;

namespace Dunlin.Problems;

/// <summary>Reads Pegasus's DAX, versions 2 and 3, as a stream and with no DTD.</summary>
internal static class DaxReader
{
    private const int DeepestNesting = 64;

    public static (List<ListedTask>, List<ListedEdge>) Read(string file, string text)
    {
        try
        {
            using var xml = XmlReader.Create(
                new StringReader(text),
                new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null }
            );
            return Read(file, xml);
        }
        catch (XmlException error)
        {
            var doctype = text.IndexOf("<!DOCTYPE", StringComparison.Ordinal);
            throw doctype >= 0
                ? new InputException(
                    file,
                    1 + text.AsSpan(0, doctype).Count('\n'),
                    "a DOCTYPE is not allowed, as it could read other files; remove it"
                )
                : new InputException(file, Math.Max(1, error.LineNumber), $"the XML is damaged: {error.Message}");
        }
    }

    private static (List<ListedTask>, List<ListedEdge>) Read(string file, XmlReader xml)
    {
        int Line() => ((IXmlLineInfo)xml).LineNumber;
        string Text(string name) =>
            xml.GetAttribute(name)
            ?? throw new InputException(file, Line(), $"this <{xml.LocalName}> has no '{name}'; add it");
        double Amount(string name, string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var amount)
            && amount is >= 0 and < 1e18
                ? amount
                : throw new InputException(
                    file,
                    Line(),
                    $"the {name} must be a number of at least 0, but is {UserText.Quote(text)}"
                );

        var (tasks, edges, child, isRuntime) = (new List<ListedTask>(), new List<ListedEdge>(), "", false);
        var (reads, writes) = (new HashSet<string>(), new Dictionary<string, double>());
        while (xml.Read())
        {
            if (isRuntime && xml.NodeType == XmlNodeType.Text)
                tasks[^1] = tasks[^1] with { Runtime = Amount("runtime", xml.Value) };
            isRuntime = false;
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : null)
            {
                case not (null or "adag") when xml.Depth == 0:
                    throw new InputException(
                        file,
                        Line(),
                        $"a DAX file begins with <adag>, and this one with <{xml.LocalName}>; give a DAX file"
                    );
                case not null when xml.Depth > DeepestNesting:
                    throw new InputException(
                        file,
                        Line(),
                        $"elements are nested past the limit of {DeepestNesting} deep; give a DAX file"
                    );
                case "dax" or "dag":
                    throw new InputException(
                        file,
                        Line(),
                        "Dunlin does not read workflows inside workflows; flatten it"
                    );
                case "job":
                    (reads, writes) = ([], []);
                    tasks.Add(
                        new(
                            Text("id"),
                            Line(),
                            xml.GetAttribute("runtime") is { } runtime ? Amount("runtime", runtime) : double.NaN,
                            reads,
                            writes
                        )
                    );
                    break;
                case "profile":
                    isRuntime = tasks.Count > 0 && xml.GetAttribute("key") == "runtime";
                    break;
                case "uses":
                    var (name, link) = (xml.GetAttribute("file") ?? Text("name"), xml.GetAttribute("link"));
                    if (link is "input" or "inout")
                        reads.Add(name);
                    if (link is "output" or "inout")
                        writes[name] = Amount("size", xml.GetAttribute("size") ?? "0");
                    break;
                case "child":
                    child = Text("ref");
                    break;
                case "parent":
                    edges.Add(new(Text("ref"), child, Line()));
                    break;
            }
        }

        return tasks.Find(task => double.IsNaN(task.Runtime)) is { } untimed
            ? throw new InputException(
                file,
                untimed.Line,
                $"the task {UserText.Quote(untimed.Id)} has no 'runtime'; add it, in seconds"
            )
            : (tasks, edges);
    }
}
