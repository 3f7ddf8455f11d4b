using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;
using Google.Protobuf;

namespace Dunlin.Node.Tests;

public sealed class TrialRequestsTests
{
    private const ulong NoiseKey = 12345;
    private readonly Outbox _outbox = new();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_noisy_trial_asks_with_seeds_and_does_not_report_its_luckiest_value(bool isNoisy)
    {
        var requests = Begin(isNoisy ? "noisy: true" : "");
        requests.Request([new(1, [0.5], null), new(2, [0.5], null)]);
        var asked = ((RequestEvaluations)Assert.Single(_outbox.Sent)).Evaluations;
        Assert.Equal(
            isNoisy ? [RandomStream.SeedOf(NoiseKey, 1), RandomStream.SeedOf(NoiseKey, 2)] : [null, null],
            asked.Select(evaluation => EvaluationCodec.SeedOf(evaluation.Point))
        );
        requests.Receive(
            new()
            {
                Evaluations =
                {
                    new Evaluation { Number = 2, Values = { -9 } },
                },
            }
        );
        Assert.Equal(isNoisy ? null : -9, requests.Best?.Solution.Value);
    }

    [Theory]
    [InlineData(false, new double[] { 2, -1, 3 })]
    [InlineData(true, new double[] { 5 })]
    public void The_search_gets_each_unnamed_constraint_unless_only_their_sum_was_stored(bool isFolded, double[] stored)
    {
        var requests = Begin("");
        requests.Request([new(1, [0.5], null)]);
        var subscription = new Subscription(((RequestEvaluations)_outbox.Sent[0]).Subscriber);
        subscription.Answer(
            1,
            new()
            {
                Values = { 1 },
                Constraints = { stored },
                HasFoldedConstraints = isFolded,
            }
        );
        subscription.Send(_outbox, hasWorked: true, secondsEach: 0);
        requests.Receive((EvaluationsReady)_outbox.Sent[^1]);

        var outcome = Assert.Single(requests.TakeReady());
        Assert.Equal([5], outcome.Constraints);
        Assert.Equal(isFolded ? [] : stored, outcome.UnnamedConstraints);
    }

    [Fact]
    public void A_long_wait_shows_that_a_simulator_is_slow_before_it_has_answered()
    {
        var requests = Begin("");
        requests.Request([new(1, [0.5], null)]);
        List<double> seconds = [];
        for (var pulse = 0; pulse < 10 * Pulses.Second; pulse++)
        {
            requests.SendHeartbeat();
            seconds.Add(requests.LeastSecondsEach);
        }

        Assert.Equal([0, 10], seconds.Distinct());
        requests.Receive(new() { SecondsEach = 0.01 });
        Assert.Equal(0.01, requests.LeastSecondsEach);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.0)]
    [InlineData(0.25)]
    public void A_standard_error_survives_the_wire(double? error)
    {
        var result = new TrialResult
        {
            Best = new([1], [2], [], true) { StandardError = error },
            Evaluations = 1,
            Iterations = 0,
            Stopped = StopReason.Evaluations,
        };
        var bytes = new FinishedTrial(1, result, "").ToRecord().ToByteArray();
        Assert.Equal(error, TrialRecord.Parser.ParseFrom(bytes).ToTrial().StandardError);
    }

    private TrialRequests Begin(string keys)
    {
        var study = Studies.Read($"problem: {{command: [sim], variables: {{x: [0, 1]}}, {keys}}}");
        return new(new() { Trial = 1 }, study, study.Pairings[0], NoiseKey, life: 1, _outbox);
    }

    private sealed class Outbox : IPost
    {
        public List<IMessage> Sent { get; } = [];

        public void Send(IMessage message) => Sent.Add(message);

        public void SendToPool(string nodeId, IMessage message) => Sent.Add(message);
    }
}
