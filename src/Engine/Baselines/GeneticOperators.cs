namespace Dunlin.Engine;

/// <summary>Deb's operators for real numbers. A higher index keeps children nearer to their parents.</summary>
internal sealed record GeneticOperators(
    double CrossoverProbability = 0.9,
    double CrossoverIndex = 15,
    double MutationIndex = 20
)
{
    public static Setting[] Settings(double crossoverIndex) =>
        [
            Setting.Number("crossover-probability", "chance that two parents are crossed", 0.9, 0, 1),
            Setting.Number("crossover-index", "how near children stay to their parents", crossoverIndex, 0, 1000),
            Setting.Number("mutation-index", "how small mutations are", 20, 0, 1000),
        ];

    public static GeneticOperators Of(Algorithm algorithm) =>
        new(
            algorithm.Number("crossover-probability"),
            algorithm.Number("crossover-index"),
            algorithm.Number("mutation-index")
        );

    /// <summary>Two children by simulated binary crossover and polynomial mutation.</summary>
    public (double[] First, double[] Second) Breed(SearchBox box, double[] mother, double[] father)
    {
        double[] first = [.. mother],
            second = [.. father];
        if (box.Random.Uniform() < CrossoverProbability)
        {
            for (var j = 0; j < first.Length; j++)
            {
                if (box.Random.Uniform() < 0.5)
                    (first[j], second[j]) = Cross(
                        mother[j],
                        father[j],
                        box.Random.Uniform(),
                        swap: box.Random.Uniform() < 0.5
                    );
            }
        }

        Mutate(box, first);
        Mutate(box, second);
        return (first, second);
    }

    public (double First, double Second) Cross(double mother, double father, double draw, bool swap)
    {
        var spread = LaneMath.Pow(draw <= 0.5 ? 2 * draw : 0.5 / (1 - draw), 1 / (CrossoverIndex + 1));
        var (middle, half) = ((mother + father) / 2, spread * (swap ? father - mother : mother - father) / 2);
        return (middle + half, middle - half);
    }

    /// <summary>A step as a share of the range.</summary>
    public double Step(double draw) =>
        draw < 0.5
            ? LaneMath.Pow(2 * draw, 1 / (MutationIndex + 1)) - 1
            : 1 - LaneMath.Pow(2 * (1 - draw), 1 / (MutationIndex + 1));

    /// <summary>Changes one coordinate on average.</summary>
    public void Mutate(SearchBox box, double[] position)
    {
        for (var j = 0; j < position.Length; j++)
        {
            if (box.Random.Uniform() * position.Length < 1)
                position[j] += Step(box.Random.Uniform()) * box.Range(j);
        }
    }
}
