using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>The job was given out under a key that its study has since left for a revised one.</summary>
internal sealed class RevisedJobException() : Exception("the job's algorithm has been revised");

/// <summary>What a job runs.</summary>
internal sealed record Work(Study Study, Pairing Pairing)
{
    public ParallelLimits Limits { get; } = new(Pairing);

    private Dictionary<double[], Outcome> Unrepeatable { get; init; } = [];

    /// <summary>Fetches a job's study, and whatever its trial has from an earlier revision of its algorithm.</summary>
    public static async Task<Work> LoadAsync(NodeServices node, Job job)
    {
        var study = await node.Library.GetAsync(job.Study);
        if (study.Pairings.Any(each => each.EarlierKeys.Contains(job.Key)))
            throw new RevisedJobException();
        var pairing = study.Pairings.FirstOrDefault(each => each.Key == job.Key)
            ?? throw new InvalidOperationException(StudyLibrary.ReadDifferently);
        if (pairing.EarlierKeys.Count == 0)
            return new(study, pairing);
        var trial = EvaluationKeys.NameOf(job, study, pairing);
        List<KnownPoint> carried = [];
        await node.Client.InStoreAsync(store =>
            Blocking.Run(() => carried = CarriedOver.Read(store.Evaluations.Reader, trial, pairing.Problem))
        );
        return CarriedOver.Retraces(pairing)
            ? new(study, pairing) { Unrepeatable = CarriedOver.Unrepeatable(pairing.Problem, carried) }
            : new(study, CarriedOver.Resume(pairing, carried));
    }

    /// <summary>A proposal with the outcome that its trial has <see cref="CarriedOver.Unrepeatable">carried over</see>, if it has one.</summary>
    public Proposal Retraced(Proposal proposal) =>
        Unrepeatable.TryGetValue(proposal.Point, out var outcome) ? proposal with { Known = outcome } : proposal;
}
