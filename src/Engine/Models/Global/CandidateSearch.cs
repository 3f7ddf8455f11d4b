namespace Dunlin.Engine;

/// <summary>
/// Maximises a model's criterion by screening candidates. They change one, a few or all variables of the best points at
/// many scales, as in DYCORS (Regis and Shoemaker, 2013), which suits every kind of variable and any number of them.
/// </summary>
internal sealed class CandidateSearch(Archive archive, RandomStream random)
{
    private const int Leaders = 4;
    private const int Refinements = 4;

    private readonly UnitSpace _space = archive.Space;

    // Each candidate costs a solve where there are stated constraints.
    private int FirstCount => archive.Projection is null ? 192 : 48;

    /// <summary>The best acceptable place that was found, or null.</summary>
    /// <param name="criterion">Gives the worth of some places.</param>
    /// <param name="elite">The places about which to look.</param>
    /// <param name="reach">How far from them to look; at 1, also anywhere in the space.</param>
    /// <param name="isAcceptable">Whether a place may be the answer.</param>
    public double[]? Maximise(
        Func<IReadOnlyList<double[]>, double[]> criterion,
        IReadOnlyList<double[]> elite,
        double reach,
        Func<double[], bool> isAcceptable
    )
    {
        List<(double[] Unit, double Worth)> leaders = [];
        void Screen(IEnumerable<double[]> candidates)
        {
            List<double[]> allowed = [.. candidates.Select(unit => archive.Allowed(unit, random)).OfType<double[]>()];
            if (allowed.Count == 0)
                return;
            var worths = allowed.Zip(criterion(allowed), (unit, worth) => (Unit: unit, Worth: worth));
            var ranked = leaders.Concat(worths).OrderByDescending(each => each.Worth);
            leaders = [.. ranked.Where(each => isAcceptable(each.Unit)).Take(Leaders)];
        }

        Screen(Enumerable.Range(0, FirstCount).Select(index => FirstCandidate(index, elite, reach)));
        var scale = 0.2 * reach;
        for (var round = 0; round < Refinements && leaders.Count > 0; round++)
        {
            var parents = Enumerable.Range(0, FirstCount / 4).Select(index => leaders[index % leaders.Count].Unit);
            Screen(parents.Select(parent => Perturbed(parent, random.LogUniform(scale / 10, scale))));
            scale *= 0.6;
        }

        return leaders.Count > 0 ? leaders[0].Unit : null;
    }

    private double[] FirstCandidate(int index, IReadOnlyList<double[]> elite, double reach)
    {
        if (reach == 1 && index % 8 == 7)
            return _space.Draw(random);

        // Under noise a best point is a mean of several, which may lie between steps, and may be worth a repeat.
        var parent = _space.Snap(elite[random.Below(elite.Count)]);
        return index == 0 ? parent : Perturbed(parent, random.LogUniform(Math.Min(0.02, reach / 8), reach / 2));
    }

    private double[] Perturbed(double[] parent, double scale)
    {
        var draws = new double[parent.Length];
        random.FillNormal(draws);
        var share = random.Below(3) switch
        {
            0 => 0,
            1 => 2.0 / parent.Length,
            _ => 1,
        };
        double[] unit = [.. parent];
        for (var axis = 0; axis < unit.Length; axis++)
        {
            if (random.Uniform() >= share)
                continue;
            if (!_space.IsChoice(axis))
                unit[axis] = _space.Snap(axis, parent[axis] + (scale * draws[axis]));
            else if (random.Uniform() < Math.Max(scale, 1.0 / unit.Length))
                unit[axis] = _space.Shifted(axis, parent[axis], 0, random);
        }

        // One variable is sure to change, and goes further if it is the only one.
        var forced = random.Below(parent.Length);
        unit[forced] = _space.Shifted(forced, parent[forced], (share == 0 ? 2 : 1) * scale * draws[forced], random);
        return unit;
    }
}
