namespace Dunlin.Engine;

/// <summary>A particle follows the best in the last objective among itself and those nearest to it in the others.</summary>
internal sealed class NeighbourhoodSwarm(SearchBox box, int size, int neighbours) : FrontSwarm(box, size)
{
    internal override double[][] Leaders()
    {
        List<Candidate> memories = [.. Population.Where(memory => !memory.Score.IsFailure)];
        var scale = new CostScale(memories);
        return
        [
            .. Particles.Select(
                (particle, index) =>
                    memories
                        .Where(memory => memory != Population[index])
                        .OrderBy(memory => Distance(scale, particle, memory))
                        .Take(neighbours)
                        .Append(Population[index])
                        .MinBy(memory => Scored(memory, memory.Costs[^1]))
                        .Position
            ),
        ];
    }

    internal override bool Prefers(int particle, Candidate place, Candidate memory) =>
        Dominance.Dominates(place, memory);

    private double Distance(CostScale scale, Candidate first, Candidate second)
    {
        var total = 0.0;
        for (var objective = 0; objective < Objectives - 1; objective++)
            total += Math.Abs(scale.At(first, objective) - scale.At(second, objective));
        return total;
    }
}
