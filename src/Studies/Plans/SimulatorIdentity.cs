using System.Security.Cryptography;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>
/// Names a costly problem's simulator by what it computes, so that outcomes outlive every edit that cannot change them:
/// of stop rules, algorithms, the seed, bounds, the timeout, retries, names, outputs and formulas.
/// </summary>
/// <param name="Id">A hash. Outcomes are stored under it, so the way in which it is made never changes.</param>
/// <param name="Files">The files that are part of it, by which a change is explained to the user.</param>
internal sealed record SimulatorIdentity(string Id, IReadOnlyList<(string Name, string Hash)> Files)
{
    /// <summary>The variables as they stand in the JSON, for a program that has its point from nowhere else. It is no part of the id.</summary>
    public IReadOnlyList<string> InputOrder { get; init; } = [];

    public static SimulatorIdentity Of(ProblemEntry entry)
    {
        var files = entry.Problem is ProgramProblem shipping ? ShippedFilesOf(shipping) : AssembliesOf(entry);
        var values = (entry.Problem as ProgramProblem)?.ValuesInReply ?? entry.Problem.Objectives.Count;
        List<object?> parts = [values, entry.Problem.Variables.Count];
        parts.AddRange(entry.Problem.Variables.Select(variable => variable.Name).Order(StringComparer.Ordinal));
        parts.Add(files.Count);
        if (entry.Problem is ProgramProblem program)
        {
            parts.AddRange(files.SelectMany(file => new[] { file.Name, file.Hash }));
            parts.AddRange(CallOf(program));
        }
        else
        {
            // An assembly is the same wherever it was built.
            parts.AddRange(files.Select(file => file.Hash).Order(StringComparer.Ordinal));
            parts.Add(entry.Optional("type")?.Text().Trim());
        }

        // A simulator that is given seeds computes something else than one that is not.
        if (entry.Problem.IsNoisy)
            parts.Add("noisy");
        var readsJson = entry.Problem is ProgramProblem { Call: var call } && ReadsOnlyJson(call);
        return new(ContentHash.OfParts(parts), files)
        {
            InputOrder = readsJson ? [.. entry.Problem.Variables.Select(variable => variable.Name)] : [],
        };
    }

    private static bool ReadsOnlyJson(ProgramCall call) =>
        call.Dakota is null && call.Inputs.Placeholders.All(placeholder => placeholder.Variable is null);

    private static List<object?> CallOf(ProgramProblem program)
    {
        var call = program.Call;
        List<object?> parts = [call.Mode, call.Read, call.Inputs.Words.Count, .. call.Inputs.Words];
        var templates = call.Inputs.Files.Templates.Select(template => template.Place).ToList();
        parts.Add(templates.Count);
        parts.AddRange(templates.Order(StringComparer.Ordinal));
        if (call.Dakota is { } driver)
            parts.AddRange(CallOf(driver, program));

        if (call.Inputs.HasFormats)
            parts.Add("formats");

        // A constant that only formulas use is no concern of the program's.
        var constants = call.Inputs.Placeholders.Select(placeholder => placeholder.Constant).OfType<Constant>();
        foreach (var constant in constants.Distinct().OrderBy(constant => constant.Name, StringComparer.Ordinal))
            parts.AddRange([constant.Name, constant.Value]);
        return parts;
    }

    // A Dakota driver may read its variables by their places, and is told which functions to compute.
    private static List<object?> CallOf(DakotaDriver driver, ProgramProblem program)
    {
        var functions = driver.Results.Functions;
        List<object?> parts =
        [
            functions.Count,
            .. driver.Parameters.DesignVariables,
            .. driver.Parameters.StateVariables,
        ];
        parts.AddRange(driver.Options.Departures);
        if (program.Outputs.InReply.Count > 0)
            parts.AddRange(functions.Select(name => program.Outputs.InReply.Contains(name) ? name : ""));
        return parts;
    }

    private static List<(string Name, string Hash)> ShippedFilesOf(ProgramProblem program)
    {
        var shipped = program.Call.Inputs.Files;
        var files = shipped.Files.Select(file => (Name: file.Key, file.Value.Hash));
        var links = shipped.Links.Select(link => (Name: link.Key, Hash: $"link to {link.Value}"));
        return [.. files.Concat(links).OrderBy(file => file.Name, StringComparer.Ordinal)];
    }

    private static List<(string Name, string Hash)> AssembliesOf(ProblemEntry entry) =>
        [
            .. entry
                .Definition.SelectMany(value => value.OneOrMore())
                .SelectMany(value => value.Companions.Prepend(value.Attachment))
                .OfType<StudyFile>()
                .Select(file => (file.Name, Hash(file.Bytes))),
        ];

    private static string Hash(byte[] content) => Convert.ToHexStringLower(SHA256.HashData(content));
}
