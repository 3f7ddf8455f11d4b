namespace Dunlin.Engine;

/// <summary>A particle outside the box is not evaluated, and is worse than any that is.</summary>
internal sealed class StrayExcuse(Swarm swarm) : SwarmPart(swarm)
{
    public override bool IsSelective => true;

    public override void Excuse()
    {
        var first = Array.IndexOf(Swarm.Active, true);
        for (var particle = 0; particle < Swarm.Count; particle++)
        {
            if (Swarm.Active[particle] && IsOutside(particle))
                (Swarm.Active[particle], Swarm.Particles.Scores[particle]) = (false, Score.Failure);
        }

        // Every iteration must use some of the budget, so if all have strayed one is put back.
        if (Swarm.Active.Contains(true))
            return;
        Swarm.Active[first] = true;
        for (var j = 0; j < Swarm.Dimension; j++)
            Swarm.Positions[first, j] = Math.Clamp(Swarm.Positions[first, j], Swarm.Low[j], Swarm.High[j]);
    }

    private bool IsOutside(int particle)
    {
        for (var j = 0; j < Swarm.Dimension; j++)
        {
            if (Swarm.Positions[particle, j] < Swarm.Low[j] || Swarm.Positions[particle, j] > Swarm.High[j])
                return true;
        }

        return false;
    }
}
