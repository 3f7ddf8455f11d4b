namespace Dunlin.Studies.Tests;

public class DakotaDriverTests
{
    [Theory]
    [InlineData("verbatim: false", "params.in results.out|params.in|results.out")]
    [InlineData("verbatim: true", "|params.in|results.out")]
    [InlineData("file-tag: true", "params.in.42 results.out.42|params.in.42|results.out.42")]
    [InlineData("parameters-file: in.txt, results-file: out.txt", "in.txt out.txt|in.txt|out.txt")]
    public async Task The_driver_is_told_of_its_files(string options, string told)
    {
        const string Script = """
            notes=$1; shift
            echo "$*|$DAKOTA_PARAMETERS_FILE|$DAKOTA_RESULTS_FILE" >$notes
            grep eval_id $DAKOTA_PARAMETERS_FILE >$DAKOTA_RESULTS_FILE
            """;
        using var problem = new ScriptedProblem("sh", Script, "mode: dakota", $"dakota: {{{options}}}");
        var simulation = await problem.Open().RunAsync(new([1], Id: 42), default);
        Assert.Equal([42], simulation.Outcome.Values);
        Assert.Equal([told], problem.Notes);
    }

    [Theory]
    [InlineData(true, 2)]
    [InlineData(false, 4)]
    public void The_names_of_the_files_are_filled_into_the_arguments(bool isVerbatim, double count)
    {
        var study = StudyText.Read(
            $$"""
            problem:
              command: [sh, script, '--in={PARAMETERS}', {RESULTS}]
              mode: dakota
              dakota: {file-tag: true, verbatim: {{(isVerbatim ? "true" : "false")}}}
              variables: {x: [0, 1]}
            """,
            ("script", """test "$1 $2" = "--in=params.in.1 results.out.1" && echo $# >$2""")
        );
        Assert.Equal([count], study.Pairings[0].Problem.Evaluate([0.5]).Values);
    }

    [Fact]
    public void A_results_file_that_came_with_the_study_is_no_reply()
    {
        var study = StudyText.Read(
            "problem: {command: [sh, script], mode: dakota, files: [results.out], variables: {x: [0, 1]}}",
            ("script", "true"),
            ("results.out", "1.5\n")
        );
        Assert.Equal("the program wrote no results file", study.Pairings[0].Problem.Evaluate([0.5]).Failure);
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(255, "the program ended with exit code 255")]
    public async Task Of_the_usual_exit_codes_only_255_is_a_failure(int code, string? failure) =>
        Assert.Equal(
            failure,
            (await ScriptedProblem.RunOnce($"echo 1.5 >$3; exit {code}", "mode: dakota")).Outcome.Failure
        );

    [Fact]
    public void Ids_stay_unique_when_searches_use_up_their_blocks()
    {
        var study = StudyOfIslands(trials: 3);
        long[] numbers = [1, 2, 999_999, 1_000_000, 1_000_001, 2_000_000, 12_000_001];
        var ids = numbers.SelectMany(number => IdsOf(study, number)).ToList();
        Assert.Equal(numbers.Length * 3 * (1 + 3), ids.Distinct().Count());
        Assert.Equal(1, ids.Min());
    }

    [Fact]
    public void More_trials_change_no_earlier_id() =>
        Assert.Equal(IdsOf(StudyOfIslands(trials: 2), 7), IdsOf(StudyOfIslands(trials: 5), 7).Take(2 * (1 + 3)));

    private static Study StudyOfIslands(int trials) =>
        StudyText.Read(
            $"{StudyText.Sphere}trials: {trials}\nalgorithms: [pso-cfa, {{name: three, use: pso-cfa, islands: {{count: 3}}}}]"
        );

    private static IEnumerable<long> IdsOf(Study study, long number) =>
        from trial in Enumerable.Range(1, study.Trials)
        from pairing in study.Pairings
        from island in Enumerable.Range(0, Math.Max(1, pairing.Algorithm.Islands.Count))
        select EvaluationIds.Of(study, pairing.Key, trial, island, number);
}
