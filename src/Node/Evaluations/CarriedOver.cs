using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>
/// Lets a costly trial outlive a revision of its algorithm. What it had evaluated becomes the first rows of the new trial,
/// whose search begins with them as known points and with their share of the budget spent. A search that still takes the
/// same path would spend the rest on them again, so it <see cref="Retraces">retraces</see> its steps. Every call blocks.
/// </summary>
internal static class CarriedOver
{
    /// <summary>Whether all that has been revised is that points which break a stated constraint are not simulated.</summary>
    public static bool Retraces(Pairing pairing) =>
        pairing is { IsModelBased: false, Problem.Stated: not null, EarlierKeys.Count: 1 };

    /// <summary>Copies an unfinished trial's evaluations to its successor, and says how many there were. It may be repeated.</summary>
    public static long Copy(EvaluationStore store, TrialName earlier, Pairing pairing, Action<TrialName> rename)
    {
        var count = 0L;
        EvaluationRow Carried(EvaluationRow row)
        {
            count++;

            // A search that retraces its steps also fills the gaps among the numbers.
            var number = Retraces(pairing) ? row.Evaluation.Number : count;
            return new()
            {
                Trial = row.Trial,
                Evaluation = new(row.Evaluation) { Number = number, IsCarriedOver = true },
                IsReused = true,
            };
        }

        var rows = store
            .Reader.RowsOf(earlier)
            .Where(row => !row.Evaluation.HasVoidInRun)
            .OrderBy(row => row.Evaluation.Number);
        CopyInPages(store, rows.Select(Carried), rename);
        return count;
    }

    /// <summary>Gives what was carried over to a trial to the same trial of an edited study.</summary>
    public static void PassOn(EvaluationStore store, TrialName trial, Action<TrialName> rename) =>
        CopyInPages(store, RowsOf(store.Reader, trial), rename);

    /// <summary>The points that have been carried over to a trial, with their outcomes.</summary>
    public static List<KnownPoint> Read(EvaluationReader reader, TrialName trial, Problem problem) =>
        [
            .. RowsOf(reader, trial)
                .Select(EvaluationCodec.For(problem).Describe)
                .Select(evaluation => new KnownPoint([.. evaluation.Point], evaluation.Outcome)),
        ];

    /// <summary>The pairing as one trial of it runs, after the points that have been carried over to that trial.</summary>
    public static Pairing Resume(Pairing pairing, List<KnownPoint> carried)
    {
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

    /// <summary>
    /// The outcomes of carried points that break a stated constraint. Such points are no longer simulated, but a search must
    /// be told of them what it was told before, or it would leave its earlier path.
    /// </summary>
    public static Dictionary<double[], Outcome> Unrepeatable(Problem problem, List<KnownPoint> carried) =>
        carried
            .Where(each => problem.Stated?.Refusal(problem, each.Point) is not null)
            .DistinctBy(each => each.Point, PointComparer.Instance)
            .ToDictionary(each => each.Point, each => each.Outcome, PointComparer.Instance);

    private static IEnumerable<EvaluationRow> RowsOf(EvaluationReader reader, TrialName trial) =>
        reader.RowsOf(trial).TakeWhile(row => row.Evaluation.IsCarriedOver);

    private static void CopyInPages(EvaluationStore store, IEnumerable<EvaluationRow> rows, Action<TrialName> rename)
    {
        foreach (var page in rows.Chunk(EvaluationReader.PageRows))
            store.Copy(page, rename);
    }
}
