namespace Dunlin.Engine;

/// <summary>The volume between a front and a reference point. The larger it is, the better the front.</summary>
internal static class Hypervolume
{
    /// <summary>With more objectives than this, the volume is an estimate.</summary>
    public const int MostExact = 5;

    private const int Rays = 8192;

    /// <summary>Points and reference are in the user's own signs. A point that is not better than the reference throughout adds nothing.</summary>
    public static double Of(
        IEnumerable<IReadOnlyList<double>> points,
        IReadOnlyList<double> reference,
        IReadOnlyList<Objective> objectives
    )
    {
        // Each point becomes the far corner of a box at the origin.
        List<double[]> boxes =
        [
            .. points
                .Select(point =>
                    point
                        .Select(
                            (value, index) =>
                                Math.Min(double.MaxValue, (reference[index] - value) * objectives[index].Sign)
                        )
                        .ToArray()
                )
                .Where(box => box.All(side => side > 0)),
        ];
        if (boxes.Count == 0)
            return 0;
        double[] longest = [.. reference.Select((_, index) => boxes.Max(box => box[index]))];
        boxes = [.. boxes.Select(box => box.Select((side, index) => side / longest[index]).ToArray())];
        var share = longest.Length <= MostExact ? Union(boxes, longest.Length) : Sampled(boxes, longest.Length);
        return Math.Min(double.MaxValue, longest.Aggregate(share, (volume, side) => volume * side));
    }

    // While, Bradstreet and Barone's method: from the tallest box down, each adds its height times the base that it is first to cover.
    private static double Union(List<double[]> boxes, int sides)
    {
        var (last, volume, widest) = (sides - 1, 0.0, 0.0);
        List<double[]> taller = [];
        foreach (var box in boxes.OrderByDescending(box => box[last]))
        {
            if (sides == 2)
            {
                volume += box[1] * Math.Max(0, box[0] - widest);
                widest = Math.Max(widest, box[0]);
            }
            else if (!taller.Exists(other => Holds(other, box, last)))
            {
                volume +=
                    box[last]
                    * (
                        box.Take(last).Aggregate((area, side) => area * side)
                        - Union(taller.ConvertAll(other => Overlap(other, box, last)), last)
                    );
                taller.RemoveAll(other => Holds(box, other, last));
                taller.Add(box);
            }
        }

        return volume;
    }

    private static bool Holds(double[] outer, double[] inner, int sides) =>
        Dominance.Covers(inner.AsSpan(0, sides), outer);

    private static double[] Overlap(double[] first, double[] second, int sides)
    {
        var overlap = new double[sides];
        for (var index = 0; index < sides; index++)
            overlap[index] = Math.Min(first[index], second[index]);
        return overlap;
    }

    // Rays go from the origin to the far faces of the unit cube, and are the same for every front. One that stays
    // within the boxes for a share t of its length stands for a cone of which t to the power of the sides is filled.
    private static double Sampled(List<double[]> boxes, int sides)
    {
        var (random, ray, total) = (new RandomStream(0), new double[sides], 0.0);
        for (var number = 0; number < Rays; number++)
        {
            for (var index = 0; index < sides; index++)
                ray[index] = index == number % sides ? 1 : 1 / (1 - random.Uniform());
            var farthest = 0.0;
            foreach (var box in boxes)
            {
                var reach = 1.0;
                for (var index = 0; index < sides && reach > farthest; index++)
                    reach = Math.Min(reach, box[index] * ray[index]);
                farthest = Math.Max(farthest, reach);
            }

            total += LaneMath.Pow(farthest, sides);
        }

        return total / Rays;
    }
}
