namespace Dunlin.Engine;

/// <summary>One trial as several swarms in a ring. At each meeting, every island gets the best of the one before it.</summary>
/// <param name="Count">How many swarms there are.</param>
/// <param name="Every">The iterations between meetings.</param>
internal sealed record Islands(int Count, int Every)
{
    public static Islands None { get; } = new(1, int.MaxValue);

    /// <summary>The island whose best an island receives.</summary>
    public static int Neighbour(int island, int count) => (island + count - 1) % count;

    /// <summary>The result of the whole trial.</summary>
    /// <param name="islands">Each island's result, with the score of its best.</param>
    /// <param name="goal">Which way the first objective is better.</param>
    public static (TrialResult Result, int BestIsland) Merge(
        IReadOnlyList<(TrialResult Result, Score Score)> islands,
        Goal goal
    )
    {
        var best = Enumerable.Range(0, islands.Count).MinBy(island => islands[island].Score);
        var (results, sign) = (islands.Select(island => island.Result).ToList(), new Objective(Goal: goal).Sign);

        // Islands advance side by side, so when one has made n evaluations, each of the others has made as many, or ended.
        List<Milestone> history = [];
        foreach (
            var (evaluations, value) in results
                .SelectMany(result => result.History)
                .OrderBy(step => step.Evaluations)
                .ThenBy(step => sign * step.Value)
        )
        {
            if (history.Count == 0 || sign * value < sign * history[^1].Value)
                history.Add(new(results.Sum(result => Math.Min(evaluations, result.Evaluations)), value));
        }

        return (
            results[best] with
            {
                Evaluations = results.Sum(result => result.Evaluations),
                Iterations = results.Max(result => result.Iterations),
                Failures =
                [
                    .. results
                        .SelectMany(result => result.Failures)
                        .GroupBy(
                            failure => failure.Reason,
                            (reason, same) => new FailureCount(reason, same.Sum(failure => failure.Count))
                        ),
                ],
                History = history,
            },
            best
        );
    }

    /// <summary>Runs a whole trial on one thread: what the actors must equal.</summary>
    public static TrialResult Run(Problem problem, Algorithm algorithm, SearchOptions options)
    {
        var count = algorithm.Islands.Count;
        if (count == 1)
            return new Search(problem, algorithm, options).Run();
        Search[] searches =
        [
            .. Enumerable
                .Range(0, count)
                .Select(island => new Search(problem, algorithm, options with { Island = island })),
        ];
        while (!searches.All(search => search.IsFinished))
        {
            foreach (var search in searches)
            {
                while (!search.IsFinished && !search.IsAtMeeting)
                    search.Step();
            }

            var isOver = searches.Any(search => search.Result.Stopped == StopReason.Target);
            byte[][] migrants = [.. searches.Select(search => search.Migrant())];
            foreach (var (island, search) in searches.Index().Where(entry => entry.Item.IsAtMeeting))
                search.Meet(migrants[Neighbour(island, count)], isOver);
        }

        return Merge(
            [.. searches.Select(search => (search.Result, search.BestScore))],
            problem.Objectives[0].Goal
        ).Result;
    }

    /// <summary>An island's share of a trial: its part of the evaluations, and on the first island alone the start points.</summary>
    public SearchOptions ShareOf(SearchOptions options) =>
        Count == 1
            ? options
            : options with
            {
                Stop = options.Stop with
                {
                    Evaluations = (options.Stop.Evaluations + (Count - 1 - options.Island)) / Count,
                },
                Start = options.Island == 0 ? options.Start : [],
            };
}
