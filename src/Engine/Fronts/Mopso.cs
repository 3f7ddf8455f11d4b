namespace Dunlin.Engine;

/// <summary>A swarm that follows an archive of non-dominated points, and moves as SMPSO does.</summary>
internal sealed class Mopso(SearchBox box, int size, bool followsSigma) : FrontSwarm(box, size)
{
    private const double Inertia = 0.1;
    private readonly Front _archive = new(
        Math.Max(size, 2 * box.Context.Problem.Objectives.Count),
        Thinning.ByCrowding
    );

    /// <summary>As published, it is negative above 4, which turns the particle back.</summary>
    public static double Constriction(double pulls) =>
        pulls <= 4 ? 1 : 2 / (2 - pulls - Math.Sqrt((pulls * pulls) - (4 * pulls)));

    /// <summary>Mostaghim and Teich's direction of some scaled costs: a term for each pair of objectives.</summary>
    public static double[] Sigma(double[] costs)
    {
        var total = costs.Aggregate(0.0, (sum, cost) => sum + (cost * cost));
        return
        [
            .. costs.SelectMany(
                (first, index) =>
                    costs
                        .Skip(index + 1)
                        .Select(second => total > 0 ? ((first * first) - (second * second)) / total : 0)
            ),
        ];
    }

    internal override double[][] Leaders()
    {
        var members = _archive.Members;
        if (followsSigma)
        {
            var scale = new CostScale(members);
            double[][] sigmas = [.. members.Select(member => Sigma(scale.Of(member)))];
            return
            [
                .. Particles
                    .Select(particle => Sigma(scale.Of(particle)))
                    .Select(own =>
                        members[
                            Enumerable.Range(0, sigmas.Length).MinBy(index => Distance(own, sigmas[index]))
                        ].Position
                    ),
            ];
        }

        var room = Thinning.Crowding(members);
        return
        [
            .. Particles
                .Select(_ => (First: Box.Random.Below(room.Length), Second: Box.Random.Below(room.Length)))
                .Select(drawn =>
                    members[room[drawn.First] >= room[drawn.Second] ? drawn.First : drawn.Second].Position
                ),
        ];
    }

    internal override bool Prefers(int particle, Candidate place, Candidate memory) =>
        !Dominance.Dominates(memory, place);

    protected internal override void Begin()
    {
        base.Begin();
        _archive.Enter(Population, Dominance);
    }

    protected internal override void Tell(IReadOnlyList<Candidate> told)
    {
        base.Tell(told);
        _archive.Enter(told, Dominance);
    }

    protected internal override void Sync(SavedState state)
    {
        base.Sync(state);
        _archive.Sync(state);
    }

    protected override double[] Move(int particle, double[] leader)
    {
        var (own, social) = (Box.Random.Uniform(1.5, 2.5), Box.Random.Uniform(1.5, 2.5));
        var constriction = Constriction(own + social);
        (own, social) = (own * Box.Random.Uniform(), social * Box.Random.Uniform());
        return Fly(particle, leader, (speed, toMemory, toLeader) =>
            constriction * ((Inertia * speed) + (own * toMemory) + (social * toLeader))
        );
    }

    private static double Distance(double[] first, double[] second)
    {
        var total = 0.0;
        for (var index = 0; index < first.Length; index++)
            total += (first[index] - second[index]) * (first[index] - second[index]);
        return total;
    }
}
