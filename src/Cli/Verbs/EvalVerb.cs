using System.CommandLine;
using System.Text.Json;
using Dunlin.Engine;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Cli;

internal static class EvalVerb
{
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
        var command = new Command("eval", "Evaluate one point of a study's first problem.") { study, at, json };
        command.SetAction(parsed =>
            Evaluate(parsed.GetRequiredValue(study), parsed.GetRequiredValue(at), parsed.GetValue(json))
        );
        return command;
    }

    private static int Evaluate(string path, string at, bool asJson)
    {
        var problem = StudyOnDisk.Load(path).Pairings[0].Problem;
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
        if (Simulate(problem, point) is not { } simulation)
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
            return ExitCode.Failed;
        }

        var solution = new Solution(
            point,
            outcome.Values,
            outcome.Constraints,
            isFeasible: !problem.Violations(outcome.Constraints).Any()
        );
        var details = problem.Describe(point).ToJsonString();
        if (asJson)
        {
            WriteJson(problem, solution, details);
        }
        else
        {
            foreach (var (objective, value) in problem.Objectives.Zip(solution.Values))
                Terminal.Line($"{(problem.HasSeveralObjectives ? objective.Name : "value")}: {value}");
            Terminal.Line($"feasible: {(solution.IsFeasible ? "yes" : "no")}");
            SolutionView.PrintViolations(problem, solution);
            SolutionView.PrintDetails(details);
        }

        return ExitCode.Done;
    }

    /// <summary>Gives null if a signal is ending Dunlin.</summary>
    private static Simulation? Simulate(Problem problem, double[] point)
    {
        try
        {
            return problem is ProgramProblem program
                ? program.Simulate(point, Noise.FixedSeed, Show)
                : new(problem.Evaluate(point));
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private static void Show(string title, string? text)
    {
        Terminal.Note($"--- {title}{(text is "" ? ": nothing" : "")}");
        foreach (var line in text is null or "" ? [] : text.Replace("\r\n", "\n").TrimEnd('\n').Split('\n'))
            Console.Error.WriteLine(string.Join('\t', line.Split('\t').Select(UserText.Printable)));
    }

    private static void WriteJson(Problem problem, Solution solution, string details)
    {
        using var output = Console.OpenStandardOutput();
        using var json = new Utf8JsonWriter(output, ResultDocument.Options);
        json.WriteStartObject();
        if (problem.HasSeveralObjectives)
            ResultDocument.WriteList(json, "values", solution.Values);
        else
            json.WriteNumber("value", solution.Value);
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
