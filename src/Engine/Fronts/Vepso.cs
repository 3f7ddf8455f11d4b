namespace Dunlin.Engine;

/// <summary>A swarm for each objective, each pulled by the best of the next. Particles are dealt to the swarms in turn.</summary>
internal sealed class Vepso(SearchBox box, int size) : FrontSwarm(box, size)
{
    internal override double[][] Leaders()
    {
        double[][] bests =
        [
            .. Enumerable
                .Range(0, Objectives)
                .Select(swarm =>
                    Population
                        .Where((_, particle) => particle % Objectives == swarm)
                        .MinBy(memory => In(swarm, memory))
                        .Position
                ),
        ];
        return [.. Enumerable.Range(0, Size).Select(particle => bests[(particle + 1) % Objectives])];
    }

    internal override bool Prefers(int particle, Candidate place, Candidate memory) =>
        In(particle % Objectives, place).Beats(In(particle % Objectives, memory));

    private Score In(int swarm, Candidate candidate) => Scored(candidate, candidate.Costs[swarm]);
}
