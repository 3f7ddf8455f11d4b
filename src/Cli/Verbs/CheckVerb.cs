using System.CommandLine;
using Dunlin.Engine;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Cli;

internal static class CheckVerb
{
    public static Command Create()
    {
        var study = StudyArgument.Create();
        var command = new Command("check", "Check a study and show its plan, without running it.") { study };
        command.SetAction(parsed => Print(StudyOnDisk.Review(parsed.GetRequiredValue(study))));
        return command;
    }

    private static void Print(Study study)
    {
        Terminal.Line(
            $"{study.Name} is valid: {Terminal.Count(study.TotalTrials, "trial")} in all, {study.Trials:N0} of each algorithm on each problem, seed {study.Seed}"
        );
        PrintFiles(study);
        foreach (var pairings in study.Pairings.GroupBy(pairing => pairing.ProblemName))
        {
            var (problem, first) = (pairings.First().Problem, pairings.First());
            Terminal.Heading($"{pairings.Key}: {ResultsView.Outline(problem)}");
            Terminal.Line($"stop: {string.Join(", or ", StopRules(first.Options.Stop, first.Time))}");
            if (first.Options.Parallel is { } parallel)
                Terminal.Line($"parallel: at most {Terminal.Count(parallel, "evaluation")} of a trial at once");
            if (problem.IsNoisy)
                Terminal.Line("noisy: each evaluation gets its own seed");
            if (problem is ProgramProblem program)
                PrintProgram(program);
            if (first.Options.Start.Count > 0)
                Terminal.Line($"start: {Terminal.Count(first.Options.Start.Count, "known point")}");
            if (first.Options.StartRange is var (min, max))
                Terminal.Line($"start-range: [{min}, {max}]");
            Terminal.Table(
                ["algorithm", "use", "settings"],
                [
                    .. pairings.Select(pairing =>
                        new[]
                        {
                            pairing.AlgorithmName,
                            pairing.Algorithm.Name,
                            ListVerb.SettingsInEffect(pairing.Algorithm),
                        }
                    ),
                ]
            );
        }
    }

    private static void PrintFiles(Study study)
    {
        const int MostShown = 100;
        var files = study.Source.Files.Where(file => !StudyFiles.IsListing(file.Key)).ToList();
        foreach (var (name, bytes) in files.Take(MostShown))
            Terminal.Line($"file: {name} ({Terminal.Count(bytes.Length, "byte")})");
        if (files.Count > MostShown)
            Terminal.Line(
                $"and {files.Count - MostShown:N0} more files ({Terminal.Count(files.Skip(MostShown).Sum(file => file.Value.Length), "byte")})"
            );
    }

    private static void PrintProgram(ProgramProblem program)
    {
        if (program.Outputs.Names.Count > 0)
            Terminal.Line($"outputs: {string.Join(", ", program.Outputs.Names)}");
        if (program.Call.Queue is { } queue)
            Terminal.Line(
                $"queue: {queue.Client.Queue.Name}, with at most {Terminal.Count(queue.Most, "job")} at once"
            );
    }

    private static IEnumerable<string> StopRules(StopRule stop, TimeSpan? time)
    {
        if (stop.Iterations is { } iterations)
            yield return Terminal.Count(iterations, "iteration");
        if (stop.Evaluations is { } evaluations)
            yield return Terminal.Count(evaluations, "evaluation");
        if (stop.Target is { } target)
            yield return $"a value of {target}";
        if (stop.Stall is { } stall)
            yield return $"{Terminal.Count(stall, "iteration")} without gain";
        if (time is { } span)
            yield return $"{span.TotalSeconds} s (which does not repeat exactly)";
    }
}
