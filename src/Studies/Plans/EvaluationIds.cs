namespace Dunlin.Studies;

/// <summary>
/// Numbers the evaluations of a whole study, for Dakota drivers, which name files and seed noise by that number. It follows
/// from the evaluation's place in the study, never from the order in which work happens to run.
/// </summary>
internal static class EvaluationIds
{
    private const long Block = 1_000_000;

    /// <summary>A number for a probe, from the end of a block, where a search hardly ever comes.</summary>
    /// <param name="lease">Rises by one with each lease.</param>
    public static long NumberOfProbe(long lease) => Block - 1 - (long)(unchecked((ulong)lease) % (Block / 10));

    /// <summary>Each search has a block of a million. The first has 1, 2, 3, and more trials change no earlier one's block.</summary>
    /// <param name="study">The study.</param>
    /// <param name="key">That of the pairing.</param>
    /// <param name="trial">From 1.</param>
    /// <param name="island">From 0.</param>
    /// <param name="number">The evaluation's number in its search, from 1.</param>
    public static long Of(Study study, string key, int trial, int island, long number)
    {
        static long SearchesOf(Pairing pairing) => Math.Max(1, pairing.Algorithm.Islands.Count);
        var inEachTrial = study.Pairings.Sum(SearchesOf);
        var before = study.Pairings.TakeWhile(pairing => pairing.Key != key).Sum(SearchesOf);
        var search = ((trial - 1) * inEachTrial) + before + island;

        // A search that has used up its block goes on after those of all the others.
        var (round, inBlock) = Math.DivRem(number, Block);
        return (((round * inEachTrial * study.Trials) + search) * Block) + inBlock;
    }
}
