namespace Dunlin.Engine;

/// <summary>Parents by binary tournament; the best of parents and children survive.</summary>
internal class GeneticAlgorithm(SearchBox box, int size, GeneticOperators operators) : Strategy(box, size)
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

    protected internal override void Tell(IReadOnlyList<Candidate> told) => KeepBest(told);

    // The population is sorted, so the lower index wins.
    private double[] Parent() => Population[Math.Min(Box.Random.Below(Size), Box.Random.Below(Size))].Position;
}
