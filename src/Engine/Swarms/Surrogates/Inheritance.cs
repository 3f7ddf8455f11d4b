namespace Dunlin.Engine;

/// <summary>
/// A share of the particles, drawn afresh in each iteration, move but are not evaluated. Each takes the mean of the
/// scores of its last position, its own best and the leader, weighted by the inverse of its distance from them.
/// </summary>
internal sealed class Inheritance(Swarm swarm, double share) : SwarmPart(swarm)
{
    // Nearer than this, as a share of the ranges, a parent is the same point.
    private const double LeastDistance = 1e-100;

    private readonly LaneMatrix _before = new(swarm.Count, swarm.Dimension);

    // One particle at least is evaluated, so every iteration uses some of the budget.
    private readonly int _heirs = Math.Min(
        swarm.Count - 1,
        (int)Math.Round(share * swarm.Count, MidpointRounding.AwayFromZero)
    );

    public override bool IsSelective => true;

    public override void Begin() => Swarm.Positions.Cells.CopyTo(_before.Cells);

    public override void Excuse()
    {
        var leader = new double[Swarm.Dimension];
        LaneMatrix.Read(Swarm.Leader, 0, leader);
        for (int particle = 0, wanted = _heirs; wanted > 0; particle++)
        {
            if (Swarm.Random.Below(Swarm.Count - particle) >= wanted)
                continue;
            wanted--;
            var estimate = Inherited(
                Swarm.Positions.Row(particle),
                [
                    (_before.Row(particle), Swarm.Particles.Scores[particle]),
                    (Swarm.Bests.Row(particle), Swarm.BestScores[particle]),
                    (leader, Swarm.LeaderScore),
                ]
            );

            // A parent that failed leaves nothing to inherit.
            if (!double.IsFinite(estimate.Violation) || !double.IsFinite(estimate.Cost))
                continue;

            // Only a strictly better score takes the lead, so not even a rounding error lets an estimate lead or migrate.
            Swarm.Particles.Scores[particle] = estimate.Beats(Swarm.LeaderScore) ? Swarm.LeaderScore : estimate;
            Swarm.Active[particle] = false;
        }
    }

    private Score Inherited(double[] position, (double[] Position, Score Score)[] parents)
    {
        double[] weights =
        [
            .. parents.Select(parent => 1 / Math.Max(LeastDistance, Distance(position, parent.Position))),
        ];
        double total = weights[0] + weights[1] + weights[2],
            violation = 0,
            cost = 0;
        foreach (var (parent, weight) in parents.Zip(weights))
            (violation, cost) = (
                violation + (weight / total * parent.Score.Violation),
                cost + (weight / total * parent.Score.Cost)
            );
        return new(violation, cost);
    }

    private double Distance(double[] from, double[] to)
    {
        var square = 0.0;
        for (var j = 0; j < from.Length; j++)
        {
            var gap = Swarm.High[j] > Swarm.Low[j] ? (from[j] - to[j]) / (Swarm.High[j] - Swarm.Low[j]) : 0;
            square += gap * gap;
        }

        return Math.Sqrt(square);
    }
}
