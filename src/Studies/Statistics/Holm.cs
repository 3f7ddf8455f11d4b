namespace Dunlin.Studies;

/// <summary>Holm's correction, which bounds the chance of even one false finding among several tests.</summary>
internal static class Holm
{
    /// <summary>The corrected p-values, in the order given. A test that could not be made does not count.</summary>
    public static double?[] Correct(IEnumerable<double?> values)
    {
        double?[] corrected = [.. values];
        var order = corrected.Index().Where(test => test.Item is not null).OrderBy(test => test.Item).ToList();
        var (remaining, highest) = (order.Count, 0.0);
        foreach (var (index, p) in order)
            corrected[index] = highest = Math.Clamp(Distributions.Rounded(remaining-- * p!.Value), highest, 1);
        return corrected;
    }
}
