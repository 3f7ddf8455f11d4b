using System.Text.Json.Nodes;
using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>When each task runs and on which machine, with the bill and the end of the last task.</summary>
internal sealed record Timetable((int Machine, double Start, double End)[] Tasks, double Cost, double Makespan);

/// <summary>
/// The cheapest way to run a workflow on rented machines by a deadline. The pool has as many machines of each type as the
/// widest level has tasks, and a point holds each task's machine.
/// </summary>
internal sealed class WorkflowProblem(WorkflowTask[] tasks, Cloud cloud, double deadline, int width)
    : Problem(
        tasks.Select(task => Variable.Integer(task.Id, 0, (cloud.Types.Length * width) - 1)),
        [new("cost")],
        [new("deadline (s)")]
    )
{
    public static Builtin Builtin { get; } =
        new(
            "workflow",
            "The cheapest schedule of a workflow on rented machines that meets a deadline",
            [
                StudyKey.Required("graph", Shape.Text, "The workflow, in DAX or WfFormat"),
                StudyKey.Required("deadline", Cloud.Time, "In seconds, or with a unit such as 2h"),
                .. Cloud.Options,
            ],
            Read
        );

    // The search starts from them, and so never ends worse.
    public override IReadOnlyList<IReadOnlyList<double>> KnownPoints =>
        [.. Baselines().Select(baseline => baseline.Point)];

    private int Pool => cloud.Types.Length * width;

    public override Outcome Evaluate(ReadOnlySpan<double> point)
    {
        var timetable = Schedule(point);
        return new([timetable.Cost], [timetable.Makespan - deadline]);
    }

    public override JsonObject Describe(ReadOnlySpan<double> point)
    {
        var timetable = Schedule(point);
        return new()
        {
            ["cost"] = timetable.Cost,
            ["makespan"] = timetable.Makespan,
            ["schedule"] = new JsonArray([.. timetable.Tasks.Zip(tasks, (run, task) => new JsonObject
                    {
                        ["task"] = task.Id,
                        ["machine"] = NameOf(run.Machine),
                        ["start"] = run.Start,
                        ["end"] = run.End,
                    })]),
            ["baselines"] = new JsonArray([
                .. from baseline in Baselines()
                let its = Schedule(baseline.Point)
                select new JsonObject
                {
                    ["name"] = baseline.Name,
                    ["cost"] = its.Cost,
                    ["makespan"] = its.Makespan,
                    ["onTime"] = its.Makespan <= deadline,
                },
            ]),
        };
    }

    public override IReadOnlyList<Picture> Pictures(ReadOnlySpan<double> point)
    {
        var runs = Schedule(point).Tasks;
        List<int> used = [.. runs.Select(run => run.Machine).Distinct().Order()];
        var spans = new Series(
            "tasks",
            Mark.Spans,
            [.. runs.Select(run => run.End)],
            [.. runs.Select(run => (double)used.BinarySearch(run.Machine))]
        )
        {
            From = [.. runs.Select(run => run.Start)],
        };
        return
        [
            new(
                "Schedule",
                "time (s)",
                "machine",
                [spans, new("deadline", Mark.Limit, [deadline, deadline], [-0.5, used.Count - 0.5])]
            )
            {
                YNames = [.. used.Select(NameOf)],
            },
        ];
    }

    public Timetable Schedule(ReadOnlySpan<double> point)
    {
        var runs = new (int Machine, double Start, double End)[tasks.Length];
        for (var task = 0; task < runs.Length; task++)
            runs[task].Machine = (int)Math.Clamp(point[task], 0, Pool - 1);
        var (leases, makespan) = (new (double Start, double End)?[Pool], 0.0);
        for (var task = 0; task < runs.Length; task++)
        {
            var machine = runs[task].Machine;
            var (start, bytes) = (leases[machine]?.End ?? cloud.Boot, 0.0);
            foreach (var parent in tasks[task].Parents)
                start = Math.Max(start, runs[parent].End);
            foreach (var send in tasks[task].Sends)
                bytes += runs[send.Child].Machine == machine ? 0 : send.Bytes;
            var end =
                start
                + (
                    tasks[task].Runtime
                    * cloud.RecordedOn
                    / (cloud.Types[machine / width].Capacity * (1 - cloud.Degradation))
                )
                + (bytes / cloud.Bandwidth);
            (runs[task], leases[machine], makespan) = (
                (machine, start, end),
                (leases[machine]?.Start ?? start - cloud.Boot, end),
                Math.Max(makespan, end)
            );
        }

        var cost = 0.0;
        for (var machine = 0; machine < leases.Length; machine++)
            cost += leases[machine] is var (from, to)
                ? cloud.Types[machine / width].Price * Math.Ceiling(((to - from) / cloud.Period) - 1e-9)
                : 0;

        // Equal bills must tie, in whatever order their prices were added.
        return new(runs, Math.Round(cost, 9), makespan);
    }

    private static WorkflowProblem Read(StudyValue problem)
    {
        var tasks = TaskGraph.Read(problem.Required("graph", "a DAX or WfFormat file").ReadFile());
        return new(
            tasks,
            Cloud.Read(problem),
            Cloud.Seconds(problem.Required("deadline", "a time in seconds")),
            tasks.CountBy(task => task.Level).Max(level => level.Value)
        );
    }

    private string NameOf(int machine) =>
        FormattableString.Invariant($"{cloud.Types[machine / width].Name} #{(machine % width) + 1}");

    /// <summary>All on one slowest machine; all on one fastest; and each level spread over the fastest.</summary>
    private (string Name, double[] Point)[] Baselines()
    {
        var (fastest, placed) = (Pool - width, new int[tasks.Length]);
        return
        [
            ("slow", new double[tasks.Length]),
            ("fast", [.. tasks.Select(_ => (double)fastest)]),
            ("wide", [.. tasks.Select(task => (double)fastest + placed[task.Level]++)]),
        ];
    }
}
