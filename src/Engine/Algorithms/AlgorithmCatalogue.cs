namespace Dunlin.Engine;

internal static class AlgorithmCatalogue
{
    public static IReadOnlyList<Algorithm> All { get; } = [];
}
