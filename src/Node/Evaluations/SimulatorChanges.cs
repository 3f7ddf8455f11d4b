using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>Tells the user when a simulator is not the one that gave the stored outcomes.</summary>
internal static class SimulatorChanges
{
    /// <summary>This machine's copies of the programs that a problem runs and that do not travel with it.</summary>
    public static InstalledPrograms? Installed(Problem problem) =>
        problem is ProgramProblem program && program.Call.Outside.Fingerprints() is [_, ..] found
            ? new()
            {
                Machine = Environment.MachineName,
                Programs = { found.Select(each => new FileEntry { Name = each.Name, Hash = each.Hash }) },
            }
            : null;

    /// <summary>What to say of a problem as its study is submitted.</summary>
    public static IEnumerable<string> Review(
        SimulatorRegister register,
        Pairing pairing,
        string lineage,
        bool runsPrograms
    )
    {
        var simulator = pairing.Simulator!;
        if (register.PredecessorOf(simulator.Id, lineage, pairing.ProblemName) is { } predecessor)
            yield return OfFiles(pairing.ProblemName, predecessor, simulator);
        if (register.InputOrderOf(simulator.Id) is { } order && !order.SequenceEqual(simulator.InputOrder))
            yield return OfOrder(pairing.ProblemName);

        // A seed that simulates nothing may have other programs than its workers, which say so themselves.
        var noted = register.ProgramsOf(simulator.Id);
        if (noted is null || !(runsPrograms || noted.Machine == Environment.MachineName))
            yield break;
        if (Installed(pairing.Problem) is { } installed && OfPrograms(noted, installed) is { } change)
            yield return change;
    }

    /// <summary>What to say if outside programs differ from those that gave the stored outcomes; otherwise null.</summary>
    public static string? OfPrograms(InstalledPrograms noted, InstalledPrograms installed)
    {
        var changed = installed
            .Programs.Where(program => noted.Programs.Any(old => old.Name == program.Name && old.Hash != program.Hash))
            .Select(program => program.Name)
            .ToList();
        if (changed.Count == 0)
            return null;
        var how =
            noted.Machine == installed.Machine
                ? $"{(changed.Count == 1 ? "has" : "have")} changed since outcomes were stored"
                : $"on {installed.Machine} {(changed.Count == 1 ? "differs" : "differ")} from what gave the stored outcomes on {noted.Machine}";
        return $"warning: {UserText.QuoteSome(changed)} {how}. They are still used; if the results differ now, start afresh with --fresh.";
    }

    public static string OfOutputs(string problem) =>
        $"Points of {UserText.Quote(problem)} are simulated again, because the study reads an output that their stored outcomes do not have.";

    private static string OfOrder(string problem) =>
        $"warning: the variables of {UserText.Quote(problem)} stand in another order than when outcomes were stored. "
        + "Those are matched by the variables' names; if the program reads the values by their places, start afresh with --fresh.";

    private static string OfFiles(string problem, SimulatorFiles before, SimulatorIdentity now)
    {
        var old = before.Files.Select(file => (file.Name, file.Hash)).ToList();
        var changed = now.Files.Except(old).Concat(old.Except(now.Files)).Select(file => file.Name).Distinct().ToList();
        var cause =
            changed.Count > 0
                ? $"{UserText.QuoteSome(changed)} {(changed.Count == 1 ? "has" : "have")} changed"
                : "Its command, its variables, a constant that it is given, 'noisy' or the way its reply is read has changed";
        return $"The problem {UserText.Quote(problem)} is simulated anew. {cause} since its outcomes were stored; they are kept, and count again if you undo that.";
    }
}
