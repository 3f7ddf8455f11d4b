namespace Dunlin.Engine;

/// <summary>Ways to choose which members a sorted front can best do without. The best in each objective always stays.</summary>
internal static class Thinning
{
    /// <summary>Deb's crowding distance: the sides of the box that each member's neighbours span. It is infinite at the ends.</summary>
    public static double[] Crowding(IReadOnlyList<Candidate> members)
    {
        var (scale, room) = (new CostScale(members), new double[members.Count]);
        var costs = new (double Cost, int Index)[members.Count];
        for (var objective = 0; objective < members[0].Costs.Length; objective++)
        {
            for (var index = 0; index < costs.Length; index++)
                costs[index] = (scale.At(members[index], objective), index);

            // A front of two objectives is in the order of both already.
            if (members[0].Costs.Length > 2)
                Array.Sort(costs);
            for (var place = 0; place < costs.Length; place++)
                room[costs[place].Index] +=
                    place == 0 || place == costs.Length - 1
                        ? double.PositiveInfinity
                        : Math.Abs(costs[place + 1].Cost - costs[place - 1].Cost);
        }

        return room;
    }

    public static void ByCrowding(List<Candidate> members, int count)
    {
        while (members.Count > count)
            members.RemoveAt(Least(Crowding(members)));
    }

    /// <summary>Drops what adds least to the hypervolume: exactly for two objectives, and by an estimate for more.</summary>
    public static void ByVolume(List<Candidate> members, int count)
    {
        if (members[0].Costs.Length > 2)
            ByLead(members, count);
        while (members.Count > count)
        {
            var (scale, areas) = (new CostScale(members), new double[members.Count - 2]);
            for (var index = 1; index <= areas.Length; index++)
                areas[index - 1] =
                    (scale.At(members[index + 1], 0) - scale.At(members[index], 0))
                    * (scale.At(members[index - 1], 1) - scale.At(members[index], 1));
            members.RemoveAt(Least(areas) + 1);
        }
    }

    // A member's lead is how far its nearest rival would have to move to dominate it (Li, Yang and Liu's shifted distance).
    private static void ByLead(List<Candidate> members, int count)
    {
        double[][] costs = [.. members.Select(new CostScale(members).Of)];
        var (leads, rivals, isGone) = (new double[costs.Length], new int[costs.Length], new bool[costs.Length]);
        for (var index = 0; index < costs.Length; index++)
            FindRival(index);
        for (var objective = 0; objective < costs[0].Length; objective++)
        {
            var best = Least([.. costs.Select(row => row[objective])]);
            (leads[best], rivals[best]) = (double.MaxValue, -1);
        }

        for (var left = costs.Length; left > count; left--)
        {
            var least = Least(leads);
            (isGone[least], leads[least], rivals[least]) = (true, double.PositiveInfinity, -1);
            for (var index = 0; index < costs.Length; index++)
            {
                if (rivals[index] == least)
                    FindRival(index);
            }
        }

        List<Candidate> kept = [.. members.Where((_, index) => !isGone[index])];
        members.Clear();
        members.AddRange(kept);

        void FindRival(int index)
        {
            leads[index] = double.MaxValue;
            for (var other = 0; other < costs.Length; other++)
            {
                if (
                    other != index
                    && !isGone[other]
                    && Lead(costs[index], costs[other]) is var lead
                    && lead < leads[index]
                )
                    (leads[index], rivals[index]) = (lead, other);
            }
        }
    }

    private static double Lead(double[] costs, double[] rival)
    {
        var total = 0.0;
        for (var objective = 0; objective < costs.Length; objective++)
        {
            var gap = double.MaxNative(0, rival[objective] - costs[objective]);
            total += gap * gap;
        }

        return total;
    }

    private static int Least(double[] values)
    {
        var least = 0;
        for (var index = 1; index < values.Length; index++)
            least = values[index] < values[least] ? index : least;
        return least;
    }
}
