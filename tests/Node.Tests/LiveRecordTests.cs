using Dunlin.Messages;

namespace Dunlin.Node.Tests;

public class LiveRecordTests
{
    private readonly StudyRecord _record = new();
    private readonly LiveRecord _live;
    private readonly Job _first = new()
    {
        Key = "k",
        Trial = 1,
        Count = 1,
    };

    public LiveRecordTests()
    {
        _record.Apply(
            new StudySubmitted
            {
                Definition = new() { Trials = 10_000, Pairings = { new PairingPlan { Key = "k" } } },
            }
        );
        _live = new(_record);
    }

    [Fact]
    public void A_long_trial_keeps_a_short_history_without_gaps()
    {
        for (var step = 1; step <= 50_000; step++)
            _live.Hear(
                new()
                {
                    Job = _first,
                    Evaluations = step,
                    Best = -step,
                }
            );
        var kept = Figures().Histories[0].Trials.Single().HistoryEvaluations;
        Assert.InRange(kept.Count, LiveRecord.MostMilestones / 2, LiveRecord.MostMilestones);
        Assert.Equal((1, 50_000), (kept[0], kept[^1]));
        Assert.All(kept.Zip(kept.Skip(1), (before, after) => after - before), gap =>
            Assert.InRange(gap, 1, 50_000 / 25)
        );
    }

    [Fact]
    public void The_figures_of_a_large_study_stay_small()
    {
        var trials = Enumerable
            .Range(1, 10_000)
            .Select(trial => new TrialRecord
            {
                Trial = trial,
                Failures =
                {
                    new FailureRecord { Reason = "no mesh", Count = 1 },
                },
            })
            .ToList();
        _live.Hear(
            new()
            {
                Job = _first,
                Ended = true,
                Finished = { trials },
            }
        );
        _record.Apply(new TrialsFinished { Key = "k", Trials = { trials } });
        var figures = Figures();
        Assert.Equal(
            (LiveRecord.MostTrials, FailureLog.Most, 10_000),
            (figures.Histories[0].Trials.Count, figures.Failures.Count, figures.Failures[0].Trial)
        );
    }

    [Fact]
    public void Failures_that_are_reported_again_count_once()
    {
        foreach (var count in new[] { 2, 5, 5, 2 })
            _live.Hear(
                new()
                {
                    Job = _first,
                    Failures =
                    {
                        new FailureNote
                        {
                            Key = "k",
                            Trial = 1,
                            Reason = "no mesh",
                            Count = count,
                        },
                    },
                }
            );
        Assert.Equal(5, Assert.Single(Figures().Failures).Count);
    }

    private LiveFigures Figures() => _live.Figures(new(), ["k"]);
}
