using System.CommandLine;
using System.Text.Json;
using Dunlin.Engine;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Cli;

internal static class EvalVerb
{
    private const string KeepOption = "--keep";

    public static Command Create()
    {
        var study = StudyArgument.Create();
        var at = new Option<string>("--at")
        {
            Description = """The point, as {"x": 1, "y": 2} or [1, 2].""",
            HelpName = "JSON",
            Required = true,
        };
        var json = new Option<bool>("--json") { Description = "Print the outcome as JSON." };
        var keep = new Option<string>(KeepOption)
        {
            Description = "Copy the program's folder into this one, which must be new or empty.",
            HelpName = "DIR",
        };
        var command = new Command("eval", "Evaluate one point of a study's first problem.") { study, at, json, keep };
        command.SetAction(parsed =>
            Evaluate(
                parsed.GetRequiredValue(study),
                parsed.GetRequiredValue(at),
                parsed.GetValue(json),
                parsed.GetValue(keep)
            )
        );
        return command;
    }

    private static int Evaluate(string path, string at, bool asJson, string? keptFolder)
    {
        var problem = StudyOnDisk.Review(path).Pairings[0].Problem;
        var point = PointReader.Read(StudyValue.Parse(at, "--at").Under("--at", keyLine: 1), problem.Variables);
        if (
            problem
                .Variables.Where((variable, index) => point[index] < variable.Min || point[index] > variable.Max)
                .FirstOrDefault() is
            { } outside
        )
            Console.Error.WriteLine(
                UserText.Printable($"note: '{outside.Name}' lies outside its bounds [{outside.Min}, {outside.Max}]")
            );

        if (problem.IsNoisy)
            Console.Error.WriteLine(
                $"note: the problem is noisy, and this is one evaluation with the seed {Noise.FixedSeed}"
            );
        if (keptFolder is not null)
            PrepareKeptFolder(problem, keptFolder);
        if (Simulate(problem, point, keptFolder) is not { } simulation)
            return ExitCode.Interrupted;
        var outcome = simulation.Outcome;
        if (simulation.IsDeferred)
        {
            Console.Error.WriteLine(
                $"dunlin: the point was not evaluated: {outcome.Failure}; a study would try it again later"
            );
            return ExitCode.Failed;
        }

        if (outcome.Fault is { } failure)
        {
            Console.Error.WriteLine(UserText.Printable($"dunlin: the evaluation failed at this point: {failure}"));
            if (simulation.Readings?.Outputs.FirstOrDefault(reading => reading.Hint is not null) is { } absent)
                Terminal.Note($"  {absent.Hint}");
            return ExitCode.Failed;
        }

        var solution = new Solution(
            point,
            outcome.Values,
            outcome.Constraints,
            isFeasible: !problem.Violations(outcome.Constraints).Any()
        );
        var details = problem.Describe(point).ToJsonString();
        List<double> outputs = [.. outcome.Outputs.Select(output => output.Value)];
        if (asJson)
        {
            WriteJson(problem, solution, outputs, details);
        }
        else
        {
            foreach (var (objective, value) in problem.Objectives.Zip(solution.Values))
                Terminal.Line($"{(problem.HasSeveralObjectives ? objective.Name : "value")}: {value}");
            Terminal.Line($"feasible: {(solution.IsFeasible ? "yes" : "no")}");
            SolutionView.PrintOutputs(problem, outputs);
            SolutionView.PrintViolations(problem, solution);
            SolutionView.PrintDetails(details);
        }

        return ExitCode.Done;
    }

    // A folder that cannot be used should show before the simulation, not after it.
    private static void PrepareKeptFolder(Problem problem, string folder)
    {
        if (problem is not ProgramProblem { Call.Mode: not ProgramMode.Stream })
            throw new InputException(
                KeepOption,
                0,
                "only a program that starts for each point has a folder to keep; remove this option"
            );
        var isUsed = Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any();
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder) || isUsed)
            throw new InputException(
                KeepOption,
                0,
                $"{UserText.Quote(folder)} is not an empty folder; name one, which need not exist yet"
            );
        Directory.CreateDirectory(folder);
    }

    /// <summary>Gives null if a signal is ending Dunlin.</summary>
    private static Simulation? Simulate(Problem problem, double[] point, string? keptFolder)
    {
        if (problem is not ProgramProblem program)
            return new(problem.Evaluate(point));
        HashSet<string> told = [];
        var order = new SimulationOrder(point, Id: 1, problem.IsNoisy ? Noise.FixedSeed : null)
        {
            Tell = text =>
            {
                if (told.Add(text))
                    Terminal.Note(text);
            },
            Collect = keptFolder is null ? null : (ended, _) => Keep(ended, keptFolder),
        };
        try
        {
            using var interrupt = new Interrupt();
            return program.SimulateAsync(order, Show, interrupt.Token).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    // The outcome is worth showing even if the copy fails.
    private static Task Keep(EndedFolder ended, string folder)
    {
        try
        {
            File.WriteAllBytes(Path.Combine(folder, FolderWalk.OwnFolderMark), []);
            FolderArchive.Copy(ended, folder);
            Terminal.Note($"The program's folder is kept in {folder}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Terminal.Note($"warning: the program's folder could not all be copied to {folder}: {error.Message}");
        }

        return Task.CompletedTask;
    }

    private static void Show(string title, string? text)
    {
        Terminal.Note($"--- {title}{(text is "" ? ": nothing" : "")}");
        foreach (var line in text is null or "" ? [] : text.Replace("\r\n", "\n").TrimEnd('\n').Split('\n'))
            Console.Error.WriteLine(string.Join('\t', line.Split('\t').Select(UserText.Printable)));
    }

    private static void WriteJson(Problem problem, Solution solution, List<double> outputs, string details)
    {
        using var output = Console.OpenStandardOutput();
        using var json = new Utf8JsonWriter(output, ResultDocument.Options);
        json.WriteStartObject();
        if (problem.HasSeveralObjectives)
            ResultDocument.WriteList(json, "values", solution.Values);
        else
            json.WriteNumber("value", solution.Value);
        ResultDocument.WriteOutputs(json, problem, outputs);
        json.WriteBoolean("feasible", solution.IsFeasible);
        if (!solution.IsFeasible)
            ResultDocument.WriteViolations(json, problem, solution.Constraints);
        json.WritePropertyName("details");
        json.WriteRawValue(details);
        json.WriteEndObject();
        json.Flush();
        output.WriteByte((byte)'\n');
    }
}
