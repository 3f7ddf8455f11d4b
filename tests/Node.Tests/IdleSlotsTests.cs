using Dunlin.Messages;

namespace Dunlin.Node.Tests;

public sealed class IdleSlotsTests
{
    private const string Problem = "problem: {command: [sim], variables: {x: [0, 1]}}";

    [Theory]
    [InlineData(
        "parallel: 4",
        64,
        "60 of 64 slots are idle, because 'parallel' is 4. 'parallel: 96' would fill the slots, and needs about "
    )]
    [InlineData(
        "parallel: 4\ntrials: 2",
        16,
        "8 of 16 slots are idle, because 'parallel' is 4. 'parallel: 12' would fill"
    )]
    [InlineData("parallel: 4\nstop: {evaluations: 30}", 64, "'parallel: 30' would use as many as a trial can")]
    [InlineData("", 8, "2 of 8 slots are idle, because 'parallel' is 6. 'parallel: 12' would fill")]
    [InlineData(
        "parallel: 2\nalgorithm: {use: spso, particles: 10}",
        8,
        "'parallel: 10' would fill the slots, and needs no more evaluations."
    )]
    public void It_says_once_which_number_would_fill_the_slots(string keys, int slots, string words)
    {
        var notice = Assert.Single(NoticesOf(keys, new("a", slots)));
        Assert.Contains(words, notice);
        Assert.Contains("'known: {from: OLD}'", notice);
    }

    [Theory]
    [InlineData("parallel: 8", 0, 1)]
    [InlineData("parallel: 4\ntrials: 2", 0, 1)]
    [InlineData("parallel: 1\ntrials: 99", 0, 1)]
    [InlineData("parallel: 4", 8, 1)]
    [InlineData("parallel: 4", 0, 0.05)]
    [InlineData("parallel: 4\nstop: {evaluations: 4}", 0, 1)]
    [InlineData("algorithm: {use: spso, particles: 3}", 0, 1)]
    [InlineData("parallel: 4\nalgorithm: {use: spso, particles: 3}", 0, 1)]
    public void It_is_silent_where_a_larger_number_would_gain_nothing(string keys, int busy, double seconds) =>
        Assert.Empty(NoticesOf(keys, new("a", Slots: 8) { Busy = busy }, seconds));

    [Fact]
    public void The_cost_begins_at_1_and_rises_without_a_jump()
    {
        var factors = Enumerable.Range(1, 10_000).Select(ParallelCost.EvaluationsFactor).ToList();
        Assert.Equal(1, factors[0]);
        Assert.All(factors.Zip(factors.Skip(1), (lower, higher) => higher / lower), rise =>
            Assert.InRange(rise, 1, 1.5)
        );
        Assert.True(factors[^1] > factors[255]);
    }

    /// <summary>What a study is told in its first minute, if a trial without <c>parallel</c> proposes six points.</summary>
    private static List<string> NoticesOf(string keys, Member member, double seconds = 1)
    {
        var study = Studies.Read($"{Problem}\n{keys}");
        var record = new StudyRecord();
        record.Apply(new StudySubmitted { Definition = study.ToDefinition() });
        var board = new JobBoard("s", record);
        var limit = new ParallelLimits(study.Pairings[0]).After(evaluations: 0, proposed: 6);
        limit?.SecondsEach = seconds;
        foreach (var job in board.Assign([member], TimeSpan.Zero))
            board.Hear(new() { Job = job, Limit = limit }, TimeSpan.Zero);
        var idleSlots = new IdleSlots();
        return
        [
            .. Enumerable
                .Range(0, Pulses.Minute)
                .Select(_ => idleSlots.Review(record, board, [member]))
                .OfType<string>(),
        ];
    }
}
