using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>Names problems and pairings by what they mean, however they were written.</summary>
internal sealed class ContentHash
{
    private readonly StringBuilder _content = new();

    /// <summary>The hash of what a problem's own keys say, with each file's content in place of its name.</summary>
    public static string OfProblem(IEnumerable<StudyValue> definition, Problem problem, SearchOptions options)
    {
        var hash = new ContentHash();
        hash.Add(problem.Revision);
        hash.AddEntries(definition);

        // The order of the variables is the one order of keys that counts: it is the order of a point.
        hash.Add(problem.Variables.Count);
        foreach (var variable in problem.Variables)
        {
            hash.Add(
                variable.Name,
                variable.Min,
                variable.Max,
                variable.Step,
                variable.IsLogarithmic,
                variable.Choices.Count,
                variable.Labels.Count
            );
            hash.Add([.. variable.Choices, .. variable.Labels]);
        }

        hash.Add(
            options.Seed,
            options.Stop.Iterations,
            options.Stop.Evaluations,
            options.Stop.Target,
            options.Stop.Stall,
            options.Time?.Ticks,
            options.Patience
        );
        hash.Add(options.StartRange?.Min, options.StartRange?.Max, options.Start.Count);
        foreach (var point in options.Start)
            hash.Add([.. point]);
        if (options.Known is { } known)
            hash.AddKnown(known);
        if (options.Parallel is { } parallel)
            hash.Add("parallel", parallel);
        if (problem is ProgramProblem program)
            hash.AddCall(program.Call);
        return Hex(hash._content.ToString());
    }

    public static string OfPairing(string problemHash, Algorithm algorithm) =>
        Hex($"{problemHash} {algorithm.Identity}");

    public static string OfParts(IEnumerable<object?> parts)
    {
        var hash = new ContentHash();
        hash.Add([.. parts]);
        return Hex(hash._content.ToString());
    }

    private static string Hex(string content) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(content)).AsSpan(0, 16));

    private void AddCall(ProgramCall call)
    {
        if (call.Inputs.HasFormats)
            Add("formats");

        // A job's time limit is a timeout.
        if (call.Queue?.TimeLimit is not null)
            Add("time-limit", call.Timeout.Ticks);

        // A driver is given these as they were written: to it, 3.0 is not 3.
        if (call.Dakota is { } driver)
            Add([.. driver.Parameters.StateVariables, .. driver.Options.Departures]);
    }

    private void AddKnown(KnownOutcomes known)
    {
        Add("known", known.Digest);

        // The digest has only the sum of a program's unnamed constraints, but a search may model each of them.
        foreach (var (index, point) in known.Points.Order(PointComparer.Instance).Index())
        {
            if (known.OutcomeAt(point)!.UnnamedConstraints is [_, ..] unnamed)
                Add(["unnamed", index, .. unnamed]);
        }
    }

    private void AddEntries(IEnumerable<StudyValue> entries)
    {
        foreach (var entry in entries.OrderBy(entry => entry.Key, StringComparer.Ordinal))
        {
            Add(entry.Key);
            AddValue(entry);

            // A program sees its arguments and its files' names as they were written: to it, 1.0 is not 1.
            if (entry.Key is "command" or "files" or "templates")
                Add([.. entry.OneOrMore().Select(item => item.Written)]);
        }

        _content.Append('}');
    }

    private void AddValue(StudyValue value)
    {
        Add((int)value.Kind, value.Children.Count);
        if (value.IsMapping)
        {
            AddEntries(value.Children);
        }
        else if (value.IsList)
        {
            foreach (var item in value.Children)
                AddValue(item);
        }
        else if (value.Digest is { } digest)
        {
            Add("files", digest);
        }
        else if (value.Attachment is { } file)
        {
            foreach (var part in value.Companions.Prepend(file))
                Add("file", Convert.ToHexString(SHA256.HashData(part.Bytes)));
        }
        else
        {
            Add(
                value.TryWholeNumber(out var whole) ? whole
                : value.TryNumber(out var number) ? (object)number
                : value.Written
            );
        }
    }

    // Each part carries its length, so that no two sequences of parts run together into the same text.
    private void Add(params ReadOnlySpan<object?> parts)
    {
        foreach (var part in parts)
        {
            var text = Convert.ToString(part, CultureInfo.InvariantCulture) ?? "";
            _content.Append(CultureInfo.InvariantCulture, $"{text.Length}:{text}");
        }
    }
}
