using System.Text;
using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

public sealed class KnownTests : IDisposable
{
    private const string Plain = "command: [sim], variables: {x: [-2, 2], y: [-2, 2]}";
    private const string Typed = "x,y,value\n1,1,0\n0,0.5,1\n-1,1,4\n";

    private const string Mixed = """
        command: [sim], constraints: [stress, n * t <= 2], goal: maximize, variables: {
          n: {min: 1, max: 9, type: integer}, t: {min: 0, max: 1, step: 0.1}, alloy: {choices: [steel, -brass]}, g: [9.81, 9.81]}
        """;

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_typed_table_gives_points_of_every_kind_of_variable()
    {
        var pairing = Read(
            Mixed,
            """
            N,t,alloy,Value (kg),stress,failure,note
            2,0.30000000000000004,Steel,5,-1,,the old design
            3,0.1,-brass,7,0.5
            9,1,steel,8,-1
            4,0,steel,,,it melted
            """
        );
        var known = pairing.Options.Known!;
        Assert.Equal(4, known.Points.Count);
        Assert.Equal([0.5, (3 * 0.1) - 2], known.OutcomeAt([3, 0.1, 1, 9.81])!.Constraints);
        Assert.Equal("it melted", known.OutcomeAt([4, 0, 0, 9.81])!.Failure);

        // The two better values break a constraint each.
        var best = Begin(pairing).Result.Best!;
        Assert.Equal([2, 0.3, 0, 9.81], best.Point);
        Assert.Equal((5, true), (best.Value, best.IsFeasible));
    }

    [Fact]
    public void A_formula_needs_no_column_for_its_constraints()
    {
        var pairing = Read("formula: x, variables: {x: [0, 9]}, constraints: [x >= 2]", "x,value\n1,1\n3,3\n");
        Assert.Equal([3], Begin(pairing).Result.Best!.Point);
    }

    [Theory]
    [InlineData("pooling,value\nsum,1\nmean,2\n")]
    [InlineData("x.pooling,value\nsum,1\nmean,2\n")]
    [InlineData("problem,pooling,value\ntotal,sum,1\ntotal,mean,2\n")]
    public void A_choice_or_a_problem_may_be_called_sum_or_total(string table)
    {
        var pairing = Read("command: [sim], variables: {pooling: {choices: [max, mean, sum]}}", table);
        Assert.Equal([2], Begin(pairing).Result.Best!.Point);
    }

    [Fact]
    public void Several_objectives_give_a_known_front()
    {
        var pairing = Read(
            "command: [sim], variables: {x: [0, 9]}, objectives: [{name: mass}, {name: range, goal: maximize}]",
            "x,range,mass\n1,10,1\n2,9,2\n3,30,3\n"
        );
        Assert.Equal(
            [
                [1, 10],
                [3, 30],
            ],
            Begin(pairing).Result.Front.Select(member => member.Values.ToArray())
        );
    }

    [Theory]
    [InlineData("x,y,value\n1,1,0\n0,,1", 3, "'y' is empty; fill it in")]
    [InlineData("x,y,value\n1,1,0\n0,1,", 3, "'value' is empty; fill it in")]
    [InlineData("x,y,value\n1,1,NaN", 2, "'value' must be a finite number, but is 'NaN'")]
    [InlineData(
        "x,y,value\n1,1,0\n\n3,0,1",
        4,
        "'x' must be from -2 to 2, but is '3'; correct the row, or write 'known: {from: known.csv}'"
    )]
    [InlineData("x,y,value\n1,1,0\n0,0,1\n1.0,1,2", 4, "also on line 2, with a different outcome; keep one row")]
    [InlineData("x,y,value,failure\n1,1,0\n1,1,,crash", 3, "also on line 2, with a different outcome")]
    [InlineData("x,y,value,failure\n1,1,0,no", 2, "both a value and the failure 'no'")]
    [InlineData("Runs of May\nx,value\n1,0", 2, "no column for the variable 'y'; add it")]
    [InlineData("run,x,y,value\na,1,1,0\nb,0,1,1\nTotal,1,2,1", 4, "looks like a sum of the others")]
    [InlineData("x,y,cost\n1,1,0", 1, "no column for the objective 'value'")]
    [InlineData("problem,x,y,value\ncommand,1,1,0\n,0,0,1", 3, "'problem' is empty here")]
    public void A_row_that_does_not_fit_is_named_by_its_line(string table, int line, string message) =>
        AssertRefused(() => Read(Plain, table), "known.csv", line, message);

    [Theory]
    [InlineData("n,t,alloy,value,stress\n2,0.25,steel,5,0", 2, "'t' must be 0 plus a whole number of steps of 0.1")]
    [InlineData("n,t,alloy,value,stress\n2.5,0,steel,5,0", 2, "'n' must be 1 plus a whole number of steps of 1")]
    [InlineData("n,t,alloy,value,stress\n2,0,stel,5,0", 2, "'alloy' has no choice 'stel'; did you mean 'steel'?")]
    [InlineData("n,t,alloy,value,stress\n2,0,ste\u0301el,5,0", 2, "accents are saved as separate characters")]
    [InlineData("n,t,alloy,g,value,stress\n2,0,steel,10,5,0", 2, "'g' must be from 9.81 to 9.81")]
    [InlineData("n,t,alloy,value\n2,0,steel,5", 1, "no column for the constraint 'stress'")]
    public void A_value_that_its_variable_cannot_take_is_named_by_its_line(string table, int line, string message) =>
        AssertRefused(() => Read(Mixed, table), "known.csv", line, message);

    [Theory]
    [InlineData("{x: [0, 1], X: [0, 1]}", "x,value\n1,1", "could be the variable 'x' or the variable 'X'")]
    [InlineData("{x: [0, 1], value: [0, 1]}", "x,value\n1,1", "a column of its own, such as 'x.value'")]
    public void One_column_never_stands_for_two_things(string variables, string table, string message) =>
        AssertRefused(() => Read($"command: [sim], variables: {variables}", table), "known.csv", 1, message);

    [Theory]
    [InlineData(KnownTableLimit.MostRows + 1)]
    [InlineData(KnownTableLimit.MostRows * 20)]
    public void Too_many_rows_are_refused(int rows) =>
        AssertRefused(
            () => Read(Plain, "x,y,value\n" + string.Concat(Enumerable.Repeat("1,1,0\n", rows))),
            "study.yaml",
            1,
            "passes the limit of 100,000 rows"
        );

    [Theory]
    [InlineData("\uFEFFRuns of May\r\n\r\nValue;Y;X;Note\r\n4,0;1;-1;last\r\n1;0,5;-0\r\n0;1;1\r\n;;;\r\n")]
    [InlineData(Typed + "1.0,1e0,0\n")]
    public void The_manner_of_saving_the_table_keeps_the_key(string table) =>
        Assert.Equal(Read(Plain, Typed).Key, Read(Plain, table).Key);

    [Fact]
    public void A_no_break_space_in_a_text_is_a_space()
    {
        const string problem = "command: [sim], variables: {alloy: {choices: [cast iron, tin]}}";
        const string table = "alloy,value,failure\ncast iron,,it broke\ntin,1\n";
        Assert.Equal(Read(problem, table).Key, Read(problem, table.Replace(' ', '\u00A0')).Key);
    }

    [Fact]
    public void Known_points_are_part_of_the_key_and_their_absence_is_not()
    {
        var without = StudyText.Read($"problem: {{{Plain}}}").Pairings[0].Key;
        Assert.Equal(without, Read(Plain, Typed, known: "[]").Key);
        string[] keys =
        [
            without,
            Read(Plain, Typed).Key,
            Read(Plain, Typed.Replace(",4", ",5")).Key,
            Read(Plain, Typed.Replace("0.5", "0.6")).Key,
        ];
        Assert.Distinct(keys);
    }

    [Fact]
    public void An_export_reads_back_exactly()
    {
        const string awkward = """
            {name: =wing, command: [sim], constraints: [node <= 1], objectives: [{name: seconds}, {name: trial}],
              variables: {node: [0, 2], seconds: [-1, 1], alloy: {choices: [-a, 'b, "c"']}}
            """;
        var earlier = StudyText.Read($"problems: [{{name: other, {Plain}}}, {awkward}}}]");
        KnownPoint[] evaluated =
        [
            new([0.1 + 0.2, -1e-300, 0], new([1.0 / 3, -2e300], [0.1 + 0.2 - 1, 0])),
            new([1.234, 0, 1], new([1.234, 7], [1.234 - 1, 2.5])),
            new([2, 1, 1], Outcome.Failed("-1 is no mass; =see the log")),
        ];
        var table = Export(earlier, pairing =>
            pairing.ProblemName == "other" ? [new([1, 1], 5)] : [.. evaluated, evaluated[0]]
        );

        var known = StudyText
            .Read($"problem: {awkward}, known: all.csv}}", ("all.csv", table))
            .Pairings[0]
            .Options.Known!;
        Assert.Equal(new KnownOutcomes(earlier.Pairings[1].Problem, evaluated).Digest, known.Digest);
        Assert.Equal(
            [
                [1, 1],
            ],
            Read(Plain, table, "{from: known.csv, problem: other}").Options.Known!.Points
        );
        AssertRefused(() => Read(Plain, table), "study.yaml", 1, "has no problem 'command'; name one");
    }

    [Fact]
    public void An_earlier_run_gives_the_points_that_still_fit()
    {
        const string table = """
            problem,algorithm,trial,island,evaluation,n,t,alloy,g,value,stress,feasible,seconds,node,failure,errors
            old,,,,,2,0.5,steel,9.81,,,false,60,a,it timed out,"step 1
            step 2"
            old,,,,,2,0.5,steel,9.81,5,-1,true,90,a,,
            old,auto,1,1,3,3,0.5,steel,9.81,NaN,-1,true,1,a,,
            old,auto,1,1,4,12,0.5,steel,9.81,99,-1,true,1,a,,
            old,auto,1,1,5,2,0.50000001,steel,9.81,99,-1,true,1,a,,
            old,auto,1,1,6,2,0.5,tin,9.81,99,-1,true,1,a,,
            old,auto,1,1,7,2,0.5,steel,1.62,99,-1,true,1,a,,
            """;
        var known = Read(Mixed, table, "{from: known.csv}").Options.Known!;
        Assert.Equal(2, known.Points.Count);
        Assert.Equal([5], known.OutcomeAt([2, 0.5, 0, 9.81])!.Values);
        Assert.Equal("the value is NaN (not a number)", known.OutcomeAt([3, 0.5, 0, 9.81])!.Failure);
        AssertRefused(() => Read(Plain, "x,y,value\n3,3,0", "{from: known.csv}"), "study.yaml", 1, "holds no point");
    }

    [Fact]
    public void An_earlier_run_travels_with_the_study_and_is_one_of_its_inputs()
    {
        var result = _folder.Write("first/result.json", "{}");
        _folder.Write("more.csv", "x,y,value\n2,2,9\n1,1,0\n");
        List<string> asked = [];
        var study = Load("[{from: first/}, more.csv]", folder =>
        {
            asked.Add(folder);
            return Encoding.UTF8.GetBytes(Typed);
        });
        Assert.Equal([_folder["first"]], asked);
        Assert.Contains(StudyFiles.RealPath(result), study.Inputs);
        Assert.Equal(Read(Plain, Typed + "2,2,9\n").Key, study.Pairings[0].Key);

        Directory.Delete(_folder["first"], recursive: true);
        Assert.Equal(study.Pairings[0].Key, StudyReader.Read(study.Source).Pairings[0].Key);
    }

    [Theory]
    [InlineData("{from: first}", "cannot take known points from 'first': it stores no evaluations")]
    [InlineData("first", "cannot take known points from 'first': it stores no evaluations")]
    [InlineData("{from: second}", "there is no earlier run at 'second'")]
    [InlineData("{from: first/result.json}", "name the output folder")]
    [InlineData("{form: first}", "did you mean 'from'?")]
    public void A_run_that_cannot_be_read_is_named_by_the_studys_line(string known, string message)
    {
        _folder.Write("first/result.json", "{}");
        AssertRefused(
            () => Load(known, folder => throw new InputException(folder, 0, "it stores no evaluations")),
            _folder["study.yaml"],
            1,
            message
        );
    }

    [Theory]
    [InlineData("target: 0")]
    [InlineData("evaluations: 500")]
    public void A_history_that_begins_at_0_evaluations_can_be_reported(string stop)
    {
        var study = StudyText.Read(
            $"problem: {{formula: 1 + x^2 + y^2, variables: {{x: [-2, 2], y: [-2, 2]}}, known: k.csv, stop: {{{stop}}}}}",
            ("k.csv", Typed)
        );
        var results = new StudyResults(
            study,
            "finished",
            [
                [new(1, Begin(study.Pairings[0]).Run(), "")],
            ]
        );
        Assert.Empty(Report.Write(results, _folder.Path, _ => []));
        Assert.Contains("value = 0 ", File.ReadAllText(_folder[Report.FileName]));
        Assert.All(Directory.GetFiles(_folder.Path, "*.svg", SearchOption.AllDirectories), plot =>
            Assert.DoesNotContain("NaN", File.ReadAllText(plot))
        );
    }

    [Fact]
    public void The_repeats_of_a_noisy_point_give_their_mean_in_any_order()
    {
        const string Noisy = $"noisy: true, constraints: [stress, x <= 0.3], {Plain}";
        string[] rows =
        [
            "0.1,0,1,-3,,11",
            "0.1,0,1,-3,,11",
            "0.1,0,1,0,,12",
            "0.1,0,7,0,,13",
            "0.1,0,,,diverged,14",
            "1,1,0,0,,",
            "1,1,0,0,,",
            "1,1,3,0,,",
            "2,2,,,melted,",
            "2,2,,,diverged,",
        ];
        static Pairing From(IEnumerable<string> rows) =>
            Read(Noisy, $"x,y,value,stress,failure,seed\n{string.Join('\n', rows)}");

        var known = From(rows).Options.Known!;
        Assert.Equal(3, known.OutcomeAt([0.1, 0])!.Values[0], 1e-15);
        Assert.Equal([-1, 0.1 - 0.3], known.OutcomeAt([0.1, 0])!.Constraints);
        Assert.Equal([1], known.OutcomeAt([1, 1])!.Values);
        Assert.Equal("diverged", known.OutcomeAt([2, 2])!.Failure);
        Assert.Equal(From(rows).Key, From(rows.Reverse()).Key);
    }

    [Fact]
    public void Repeats_with_other_seeds_point_to_noisy() =>
        AssertRefused(() => Read(Plain, "x,y,value,seed\n1,1,0,5\n1,1,2,6\n"), "known.csv", 3, "add 'noisy: true'");

    [Fact]
    public void Each_unnamed_constraint_survives_an_export_and_is_part_of_the_key()
    {
        var study = StudyText.Read($"problem: {{{Plain}}}");
        var program = (ProgramProblem)study.Pairings[0].Problem;
        double[][] replies =
        [
            [2, -1, 3],
            [-4],
            [],
            [.. Enumerable.Repeat(1.0, 101)],
        ];
        Pairing Exported() =>
            Read(
                Plain,
                Export(study, _ =>
                    [
                        .. replies.Select(
                            (reply, at) =>
                                new KnownPoint(
                                    [at / 2.0, 0],
                                    program.Complete(new Readings(new([1], reply), []), [at / 2.0, 0])
                                )
                        ),
                    ]
                )
            );

        var pairing = Exported();
        var outcomes = replies.Select((_, at) => pairing.Options.Known!.OutcomeAt([at / 2.0, 0])!).ToList();
        Assert.Equal(
            [
                [2, -1, 3],
                [-4],
                [],
                [],
            ],
            outcomes.Select(outcome => outcome.UnnamedConstraints)
        );
        Assert.Equal([5, -4, 0, 101], outcomes.Select(outcome => outcome.Constraints[0]));
        replies[0] = [3, -1, 2];
        Assert.NotEqual(pairing.Key, Exported().Key);
    }

    [Theory]
    [InlineData("1,1,0,5,,\n1,1,0,5,2,3")]
    [InlineData("1,1,0,5,2,3\n1,1,0,5,,")]
    public void A_row_with_each_unnamed_constraint_stands_for_one_with_their_sum(string rows)
    {
        var known = Read(Plain, $"x,y,value,constraints,constraints.1,constraints.2\n{rows}").Options.Known!;
        Assert.Equal([2, 3], known.OutcomeAt([1, 1])!.UnnamedConstraints);
    }

    private static Pairing Read(string problem, string table, string known = "known.csv") =>
        StudyText.Read($"problem: {{known: {known}, {problem}}}", ("known.csv", table)).Pairings[0];

    private static Search Begin(Pairing pairing) => new(pairing.Problem, pairing.Algorithm, pairing.Options);

    private static string Export(Study study, Func<Pairing, KnownPoint[]> evaluated)
    {
        using var stream = new MemoryStream();
        EvaluationTable.Write(
            study,
            pairing =>
                evaluated(pairing)
                    .Select(known => new StoredEvaluation(
                        1,
                        1,
                        1,
                        known.Point,
                        known.Outcome,
                        "a \"log\",\n- of two lines",
                        0.5,
                        "here"
                    )),
            stream
        );
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    private static void AssertRefused(Func<object> read, string file, int line, string message)
    {
        var mistake = Assert.Throws<InputException>(read);
        Assert.Contains(message, mistake.Reason);
        Assert.Equal((file, line), (mistake.File, mistake.Line));
    }

    private Study Load(string known, Func<string, byte[]> export) =>
        StudyReader.Load(_folder.Write("study.yaml", $"problem: {{known: {known}, {Plain}}}"), export);
}
