using CsCheck;

namespace Dunlin.Problems.Tests;

internal static class Damaged
{
    /// <summary>A text in which a few short stretches have each been replaced by one of some letters.</summary>
    public static Gen<string> Copies(string text, string letters) =>
        Gen.Select(Gen.Int[0, text.Length - 30], Gen.Int[0, 6], Gen.Char[letters]).Array[1, 3].Select(cuts =>
            cuts.Aggregate(text, (damaged, cut) => damaged.Remove(cut.Item1, cut.Item2).Insert(cut.Item1, cut.Item3.ToString())));
}
