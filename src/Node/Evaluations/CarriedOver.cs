using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>
/// Lets a costly trial outlive a revision of its algorithm. What it had evaluated becomes the first rows of the new trial,
/// whose search begins with them as known points and with their share of the budget spent. Every call blocks.
/// </summary>
internal static class CarriedOver
{
    /// <summary>Copies an unfinished trial's evaluations to its successor, and says how many there were. It may be repeated.</summary>
    public static long Copy(EvaluationStore store, TrialName earlier, Action<TrialName> rename)
    {
        var count = 0L;
        EvaluationRow Carried(EvaluationRow row)
        {
            var evaluation = new Evaluation(row.Evaluation) { Number = ++count, IsCarriedOver = true };
            return new()
            {
                Trial = row.Trial,
                Evaluation = evaluation,
                IsReused = true,
            };
        }

        var rows = store.Reader.RowsOf(earlier).Where(row => !row.Evaluation.HasVoidInRun).Select(Carried);
        foreach (var page in rows.Chunk(EvaluationReader.PageRows))
            store.Copy(page, rename);
        return count;
    }

    /// <summary>The pairing as one trial of it runs, after whatever has been carried over to that trial.</summary>
    public static Pairing Resume(EvaluationReader reader, TrialName trial, Pairing pairing)
    {
        var codec = EvaluationCodec.For(pairing.Problem);
        List<KnownPoint> carried =
        [
            .. reader
                .RowsOf(trial)
                .TakeWhile(row => row.Evaluation.IsCarriedOver)
                .Select(codec.Describe)
                .Select(evaluation => new KnownPoint([.. evaluation.Point], evaluation.Outcome)),
        ];
        if (carried.Count == 0)
            return pairing;
        var given = pairing.Options.Known;
        var known = (given?.Points.Select(point => new KnownPoint(point, given.OutcomeAt(point)!)) ?? [])
            .Concat(carried)
            .GroupBy(each => each.Point, each => each.Outcome, PointComparer.Instance)
            .Select(repeats => new KnownPoint(
                repeats.Key,
                pairing.Problem.IsNoisy ? Repeats.Mean([.. repeats]) : repeats.First()
            ));
        var options = pairing.Options with
        {
            Known = new(pairing.Problem, known),
            Spent = [.. carried.Select(each => each.Outcome)],
        };
        return pairing with { Options = options };
    }
}
