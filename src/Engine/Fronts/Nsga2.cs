namespace Dunlin.Engine;

/// <summary>NSGA-II. The population is kept in order of front and then of crowding, so a tournament goes to the lower index.</summary>
internal sealed class Nsga2(SearchBox box, int size, GeneticOperators operators) : Strategy(box, size)
{
    protected internal override void Begin() => Tell([]);

    protected internal override IReadOnlyList<double[]> Ask(double progress)
    {
        List<double[]> children = [];
        while (children.Count < Size)
        {
            var (first, second) = operators.Breed(Box, Parent(), Parent());
            children.AddRange(first, second);
        }

        return children[..Size];
    }

    protected internal override void Tell(IReadOnlyList<Candidate> told)
    {
        List<Candidate> survivors = [.. new Dominance(Box.Context.Tolerance.Slack).Layers(told.Concat(Population))
            .SelectMany(layer => layer.Zip(Thinning.Crowding(layer)).OrderByDescending(member => member.Second), (_, member) => member.First).Take(Size)];
        Population.Clear();
        Population.AddRange(survivors);
    }

    private double[] Parent() => Population[Math.Min(Box.Random.Below(Population.Count), Box.Random.Below(Population.Count))].Position;
}
