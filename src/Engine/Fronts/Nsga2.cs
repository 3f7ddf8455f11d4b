namespace Dunlin.Engine;

/// <summary>NSGA-II. The population is kept in order of front and then of crowding, so a tournament goes to the lower index.</summary>
internal sealed class Nsga2(SearchBox box, int size, GeneticOperators operators)
    : GeneticAlgorithm(box, size, operators)
{
    protected internal override void Tell(IReadOnlyList<Candidate> told)
    {
        List<Candidate> survivors =
        [
            .. new Dominance(Box.Context.Slack.Size)
                .Layers(told.Concat(Population))
                .SelectMany(
                    layer => layer.Zip(Thinning.Crowding(layer)).OrderByDescending(member => member.Second),
                    (_, member) => member.First
                )
                .Take(Size),
        ];
        Population.Clear();
        Population.AddRange(survivors);
    }
}
