using Dunlin.Messages;

namespace Dunlin.Node.Tests;

public sealed class CarriedOverTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_noisy_points_repeats_all_count_as_spent_and_are_known_by_their_mean()
    {
        var study = Studies.Read("problem: {command: [sim], noisy: true, variables: {x: [0, 1]}}");
        var pairing = study.Pairings[0];
        var earlier = EvaluationKeys.NameOf(
            new()
            {
                Study = "s",
                Key = "earlier",
                Trial = 1,
            },
            study,
            pairing
        );
        EvaluationRow Row(int seed, double value, double[] constraints) =>
            new()
            {
                Trial = earlier,
                Evaluation = new()
                {
                    Number = seed,
                    Point = EvaluationCodec.For(pairing.Problem).Encode([0.5], seed),
                    Values = { value },
                    Constraints = { constraints },
                },
            };

        using var store = new SqliteStore(_folder["study.db"]);
        await using var node = await LocalNode.StartAsync(new() { Slots = 1 }, store);
        store.Evaluations.Copy([Row(1, 1, [-1, -4]), Row(2, 4, [-3, -6])], _ => { });
        Assert.Equal(2, CarriedOver.Copy(store.Evaluations, earlier, pairing, trial => trial.Key = pairing.Key));

        var carried = CarriedOver.Read(store.Evaluations.Reader, new(earlier) { Key = pairing.Key }, pairing.Problem);
        var options = CarriedOver.Resume(pairing, carried).Options;
        Assert.Equal(
            [
                [-1, -4],
                [-3, -6],
            ],
            options.Spent.Select(outcome => outcome.UnnamedConstraints)
        );
        var known = options.Known!.OutcomeAt([0.5])!;
        Assert.Equal([2.5], known.Values);
        Assert.Equal([-2, -5], known.UnnamedConstraints);
    }
}
