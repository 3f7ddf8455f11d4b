using System.Globalization;

namespace Dunlin.Soak;

/// <summary>What became of a call, as <c>simulator.sh</c> spells it.</summary>
internal enum Fate
{
    Succeeded,
    Failed,
    Deferred,
    NoLibrary,
    NoLicence,
}

internal readonly record struct Point(double X, double Y);

internal sealed record Call(DateTimeOffset Began, Fate Fate, Point Point)
{
    /// <summary>Whether it reached the solver, and so was paid for.</summary>
    public bool IsSimulation => Fate is Fate.Succeeded or Fate.Failed;
}

/// <summary>The simulator's own record of its calls.</summary>
internal static class CallLog
{
    public static List<Call> Read(string path)
    {
        // What follows the last line break is still being written.
        var lines = File.ReadAllText(path).Split('\n').SkipLast(1);
        return [.. lines.Select(Parse)];
    }

    private static Call Parse(string line)
    {
        var words = line.Split(' ');
        var began = DateTimeOffset.FromUnixTimeMilliseconds(long.Parse(words[0], CultureInfo.InvariantCulture));
        return new(began, Enum.Parse<Fate>(words[1]), new(Number(words[2]), Number(words[3])));
    }

    private static double Number(string word) => double.Parse(word, CultureInfo.InvariantCulture);
}
