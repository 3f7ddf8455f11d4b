namespace Dunlin.Engine;

/// <summary>
/// The simplex method, with Gao and Han's coefficients (2012) and its points held in the box. A simplex that has
/// collapsed is built again round the best point, and elsewhere if that brought nothing.
/// </summary>
/// <param name="box">Where it searches.</param>
/// <param name="step">The edge of a new simplex, as a share of each range.</param>
/// <param name="isWide">Whether the four points that a step may need are evaluated at once.</param>
internal sealed class NelderMead(SearchBox box, double step, bool isWide) : Strategy(box, 1)
{
    private const int Reflected = 0,
        Expanded = 1,
        Outside = 2,
        Inside = 3;
    private readonly int _n = Math.Max(2, box.Dimension);
    private readonly List<Candidate> _tried = [];
    private Stage _stage;
    private Score _builtFrom = Score.Failure;
    private int _wanted,
        _builds;

    private enum Stage
    {
        Build,
        Step,
        Shrink,
        Leave,
    }

    internal override bool HasConverged => _builds > 0 && _stage is Stage.Build or Stage.Leave;

    protected internal override IReadOnlyList<double[]> Ask(double progress)
    {
        var best = Population[0].Position;
        return _stage switch
        {
            Stage.Leave => [Box.Draw()],
            Stage.Build =>
            [
                .. Enumerable
                    .Range(0, Box.Dimension)
                    .Select(axis =>
                        Box.Position(j =>
                            best[j]
                            + (
                                j != axis ? 0
                                : best[j] + (step * Box.Range(j)) <= Box.High[j] ? step * Box.Range(j)
                                : -step * Box.Range(j)
                            )
                        )
                    ),
            ],
            Stage.Shrink =>
            [
                .. Population
                    .Skip(1)
                    .Select(vertex => Box.Position(j => best[j] + ((1 - (1.0 / _n)) * (vertex.Position[j] - best[j])))),
            ],
            _ => isWide ? [Trial(Reflected), Trial(Expanded), Trial(Outside), Trial(Inside)] : [Trial(_wanted)],
        };
    }

    protected internal override void Tell(IReadOnlyList<Candidate> told)
    {
        if (_stage == Stage.Leave)
        {
            (Population[0], _stage, _builtFrom) = (
                told[0],
                told[0].Score.IsFailure ? Stage.Leave : Stage.Build,
                Score.Failure
            );
        }
        else if (_stage == Stage.Step)
        {
            _tried.AddRange(told);
            Choose();
        }
        else
        {
            if (_stage == Stage.Build)
                (_builtFrom, _builds) = (Population[0].Score, _builds + 1);
            KeepBest([], 1);
            Settle(told);
        }
    }

    protected internal override void Sync(SavedState state)
    {
        state.Sync(_tried);
        state.Sync(ref _stage);
        state.Sync(ref _builtFrom);
        state.Sync(ref _wanted);
        state.Sync(ref _builds);
    }

    private double[] Trial(int kind)
    {
        var (centre, worst, contraction) = (new double[Box.Dimension], Population[^1].Position, 0.75 - (0.5 / _n));
        foreach (var vertex in Population.SkipLast(1))
            Vectors.AddScaled(centre, 1.0 / Box.Dimension, vertex.Position);
        var reach = kind switch
        {
            Reflected => 1,
            Expanded => 1 + (2.0 / _n),
            Outside => contraction,
            _ => -contraction,
        };
        return Box.Position(j => centre[j] + (reach * (centre[j] - worst[j])));
    }

    private void Choose()
    {
        var reflected = _tried[0];
        var score = Judged(reflected);
        _wanted =
            score.Beats(Judged(Population[0])) ? Expanded
            : score.Beats(Judged(Population[^2])) ? Reflected
            : score.Beats(Judged(Population[^1])) ? Outside
            : Inside;
        if (_wanted != Reflected && _tried.Count == 1)
            return;
        var other = isWide ? _tried[_wanted] : _tried[^1];
        Candidate? taken = _wanted switch
        {
            Inside => Judged(other).Beats(Judged(Population[^1])) ? other : null,
            Outside => score.Beats(Judged(other)) ? null : other,
            _ => Judged(other).Beats(score) ? other : reflected,
        };
        _tried.Clear();
        (_wanted, _stage) = (Reflected, Stage.Shrink);
        if (taken is null)
            return;
        Population.RemoveAt(Population.Count - 1);
        Settle([taken.Value]);
    }

    private void Settle(IReadOnlyList<Candidate> vertices)
    {
        Population.AddRange(vertices);
        KeepBest([], Box.Dimension + 1);
        var (best, worst) = (Population[0], Population[^1]);
        var hasCollapsed =
            Population.All(vertex =>
                vertex
                    .Position.Index()
                    .All(x => Math.Abs(x.Item - best.Position[x.Index]) <= 1e-14 * Box.Range(x.Index))
            )
            || (
                best.Score.Violation == worst.Score.Violation
                && worst.Score.Cost - best.Score.Cost <= 1e-15 * Math.Abs(best.Score.Cost)
            );
        _stage =
            !hasCollapsed ? Stage.Step
            : best.Score.Beats(_builtFrom) ? Stage.Build
            : Stage.Leave;
    }
}
