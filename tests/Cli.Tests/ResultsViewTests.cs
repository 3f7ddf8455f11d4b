using System.Globalization;
using Dunlin.Engine;
using Dunlin.Studies;

namespace Dunlin.Cli.Tests;

[CollectionDefinition(nameof(ResultsViewTests), DisableParallelization = true)]
[Collection(nameof(ResultsViewTests))]
public class ResultsViewTests
{
    [Fact]
    public void The_best_is_the_best_feasible_point_in_the_users_sign()
    {
        var study = StudyReader.Read(
            new(
                "s.yaml",
                """
                problem: {formula: x, goal: maximize, variables: {x: [0, 9]}, constraints: [x <= 5]}
                algorithms: [spso, {use: hpsom, name: "[b]"}]
                trials: 2
                """,
                new Dictionary<string, byte[]>()
            )
        );
        Assert.Equal(
            """
            s: finished, 4 of 4 trials

            formula: maximize over 1 variable, with 1 constraint
            algorithm  feasible  best  mean  median  worst    std
            spso         2 of 2     3     2       2      1  1.414
            [b]          1 of 2   4.5   4.5     4.5    4.5      -
            The statistics count feasible trials only.

            algorithm  rank  mean, 95% interval  t  Welch p  M-W p
            spso          1          2 +/- 12.7
            [b]           2                   -  -        -      -
            Welch and Mann-Whitney tests against the first row, with Holm's correction for 1 pair.
            Ranks go by the share of feasible trials, and then by the mean.

            Best: 4.5 ([b], trial 2)
              x = 4.5
            dispatch:
              1.5, 2

            """,
            Printed(
                new(
                    study,
                    "finished",
                    [
                        [Trial(1, 1), Trial(2, 3)],
                        [Trial(1, 8), Trial(2, 4.5)],
                    ]
                )
            )
        );
    }

    [Fact]
    public void A_noisy_value_has_its_standard_error()
    {
        const string Text = "problem: {command: [sim], noisy: true, variables: {x: [0, 9]}}";
        var study = StudyReader.Read(new("s.yaml", Text, new Dictionary<string, byte[]>()));
        var result = Trial(1, 3).Result with { Best = new([3], [1.5], [0], true) { StandardError = 0.012345 } };
        Assert.EndsWith(
            "Best: 1.5 (auto, trial 1)\n  x = 3\nThe value is a mean of repeats, with a standard error of 0.0123.\n",
            Printed(
                new(
                    study,
                    "finished",
                    [
                        [new(1, result, "")],
                    ]
                )
            )
        );
    }

    private static FinishedTrial Trial(int number, double x) =>
        new(
            number,
            new()
            {
                Best = new([x], [x], [x - 5], x <= 5),
                Evaluations = 1,
                Iterations = 0,
                Stopped = StopReason.Iterations,
            },
            """{"dispatch":[1.5,2]}"""
        );

    private static string Printed(StudyResults results)
    {
        var console = Console.Out;
        using var output = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        Console.SetOut(output);
        try
        {
            ResultsView.Print(results);
        }
        finally
        {
            Console.SetOut(console);
        }

        return output.ToString();
    }
}
