using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Dunlin.Problems;

/// <summary>Reads WfCommons's WfFormat, version 1.5.</summary>
internal sealed class WfFormatReader
{
    private readonly string _file;
    private readonly byte[] _bytes;
    private readonly int[] _lineEnds;

    private WfFormatReader(string file, byte[] bytes) =>
        (_file, _bytes, _lineEnds) = (
            file,
            bytes,
            [.. Enumerable.Range(0, bytes.Length).Where(index => bytes[index] == '\n')]
        );

    public static (List<ListedTask>, List<ListedEdge>) Read(string file, string text)
    {
        var reader = new WfFormatReader(file, Encoding.UTF8.GetBytes(text));
        try
        {
            using var document = JsonDocument.Parse(
                reader._bytes,
                new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
            );
            return reader.Read(reader.Part(document.RootElement, "workflow", JsonValueKind.Object));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InputException(
                file,
                (int)((error as JsonException)?.LineNumber ?? 0) + 1,
                $"the JSON is damaged: {error.Message.Split(" LineNumber")[0]}"
            );
        }
    }

    private (List<ListedTask>, List<ListedEdge>) Read(JsonElement workflow)
    {
        var specification = Part(workflow, "specification", JsonValueKind.Object);
        var runtimes = Amounts(
            Part(Part(workflow, "execution", JsonValueKind.Object), "tasks", JsonValueKind.Array),
            "runtimeInSeconds"
        );
        var sizes = specification.TryGetProperty("files", out _)
            ? Amounts(Part(specification, "files", JsonValueKind.Array), "sizeInBytes")
            : [];
        var (tasks, edges) = (new List<ListedTask>(), new List<ListedEdge>());
        foreach (var task in Part(specification, "tasks", JsonValueKind.Array).EnumerateArray())
        {
            var (id, line) = (Part(task, "id", JsonValueKind.String).GetString()!, Line(task));
            double Known(Dictionary<string, double> amounts, string key, string what) =>
                amounts.TryGetValue(key, out var amount)
                    ? amount
                    : throw new InputException(_file, line, $"{UserText.Quote(key)} has no {what}; add it");
            var writes = Names(task, "outputFiles")
                .ToDictionary(name => name, name => Known(sizes, name, "size under specification.files"));
            tasks.Add(
                new(id, line, Known(runtimes, id, "runtime under execution.tasks"), Names(task, "inputFiles"), writes)
            );
            edges.AddRange([
                .. Names(task, "parents").Select(parent => new ListedEdge(parent, id, line)),
                .. Names(task, "children").Select(child => new ListedEdge(id, child, line)),
            ]);
        }

        return (tasks, edges);
    }

    private Dictionary<string, double> Amounts(JsonElement list, string name)
    {
        Dictionary<string, double> amounts = [];
        foreach (var item in list.EnumerateArray())
        {
            amounts[Part(item, "id", JsonValueKind.String).GetString()!] =
                Part(item, name, JsonValueKind.Number).TryGetDouble(out var amount) && amount is >= 0 and < 1e18
                    ? amount
                    : throw new InputException(
                        _file,
                        Line(item),
                        $"'{name}' must be a number of at least 0; correct it"
                    );
        }

        return amounts;
    }

    private List<string> Names(JsonElement task, string name) =>
        !task.TryGetProperty(name, out _)
            ? []
            :
            [
                .. Part(task, name, JsonValueKind.Array)
                    .EnumerateArray()
                    .Select(item =>
                        item.ValueKind == JsonValueKind.String
                            ? item.GetString()!
                            : throw new InputException(_file, Line(item), $"'{name}' must list ids in quotes")
                    )
                    .Distinct(),
            ];

    private JsonElement Part(JsonElement whole, string name, JsonValueKind kind) =>
        whole.ValueKind == JsonValueKind.Object && whole.TryGetProperty(name, out var part) && part.ValueKind == kind
            ? part
            : throw new InputException(
                _file,
                Line(whole),
                $"WfFormat 1.5 has '{name}' here, as a JSON {kind.ToString().ToLowerInvariant()}; add it, or convert an older file with WfCommons"
            );

    // An element's text is a slice of the bytes that were parsed, which gives its place.
    private int Line(JsonElement element) =>
        1
        + ~Array.BinarySearch(
            _lineEnds,
            (int)Unsafe.ByteOffset(ref _bytes[0], ref MemoryMarshal.GetReference(JsonMarshal.GetRawUtf8Value(element)))
        );
}
