using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>Gives each trial's answer the outputs of its point. A search never sees outputs, so they come from the stored evaluations.</summary>
internal static class AnswerOutputs
{
    public static IReadOnlyList<string> OutputNames(this Problem problem) =>
        (problem as ProgramProblem)?.Outputs.Names ?? [];

    public static bool HasOutputs(this Study study) =>
        study.Pairings.Any(pairing => pairing.Problem.OutputNames().Count > 0);

    public static StudyResults WithOutputs(
        this StudyResults results,
        Func<Pairing, IEnumerable<StoredEvaluation>> evaluations
    )
    {
        List<IReadOnlyList<FinishedTrial>> finished = [];
        List<UnfinishedTrial> unfinished = [];
        foreach (var (pairing, trials) in results.Study.Pairings.Zip(results.Trials))
        {
            var soFar = results
                .Unfinished.Where(trial => ReferenceEquals(trial.Pairing, pairing))
                .Select(trial => trial.SoFar);
            List<FinishedTrial> all = [.. trials, .. soFar];
            if (pairing.Problem.OutputNames().Count > 0)
            {
                var sources = SourcesOf(pairing, all, evaluations(pairing));
                all = all.ConvertAll(trial => WithOutputs(trial, pairing, sources));
            }

            finished.Add(all[..trials.Count]);
            unfinished.AddRange(all[trials.Count..].Select(trial => new UnfinishedTrial(pairing, trial)));
        }

        return new(results.Study, results.State, finished) { Unfinished = unfinished };
    }

    /// <summary>For each point of the trials' answers, the evaluations that gave it, in the order of their numbers.</summary>
    public static ILookup<Solution, StoredEvaluation> SourcesOf(
        Pairing pairing,
        IEnumerable<FinishedTrial> trials,
        IEnumerable<StoredEvaluation> evaluations
    )
    {
        var byNumber = trials.ToDictionary(trial => trial.Trial);
        var answers = byNumber.Values.ToDictionary(
            trial => trial.Trial,
            trial => trial.Solutions.ToLookup(solution => solution.Point.ToArray(), PointComparer.Instance)
        );

        // A repeat that ended after its trial is no part of the result, and is stored or not by chance.
        bool Gave(StoredEvaluation evaluation, Solution solution) =>
            pairing.Problem.IsNoisy
                ? evaluation.Number <= byNumber[evaluation.Trial].Result.Evaluations
                : evaluation.Outcome.Values.SequenceEqual(solution.Values);
        var found =
            from evaluation in evaluations.TakeWhile(evaluation => evaluation.EarlierAlgorithm is null)
            where evaluation.Outcome.Failure is null && answers.ContainsKey(evaluation.Trial)
            from solution in answers[evaluation.Trial][[.. evaluation.Point]]
            where Gave(evaluation, solution)
            orderby evaluation.Island, evaluation.Number
            select (solution, evaluation);
        return found.ToLookup(
            each => each.solution,
            each => each.evaluation,
            (IEqualityComparer<Solution>)ReferenceEqualityComparer.Instance
        );
    }

    private static FinishedTrial WithOutputs(
        FinishedTrial trial,
        Pairing pairing,
        ILookup<Solution, StoredEvaluation> sources
    )
    {
        IReadOnlyList<double>? OutputsOf(Solution solution)
        {
            var outcomes = sources[solution]
                .Select(evaluation => evaluation.Outcome)
                .Take(pairing.Problem.IsNoisy ? int.MaxValue : 1)
                .ToList();
            if (
                outcomes.Count == 0
                && pairing.Options.Known?.OutcomeAt([.. solution.Point]) is { Outputs.Count: > 0 } known
            )
                outcomes.Add(known);
            return outcomes is [var first, ..]
                ? [.. first.Outputs.Select((_, index) => outcomes.Average(outcome => outcome.Outputs[index].Value))]
                : null;
        }

        return trial with
        {
            Outputs = [.. trial.Solutions.Select(OutputsOf)],
        };
    }
}
