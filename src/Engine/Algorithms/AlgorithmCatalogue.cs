namespace Dunlin.Engine;

internal static class AlgorithmCatalogue
{
    public static IReadOnlyList<Algorithm> All { get; } =
    [
        SwarmPresets.Wavelet.As("auto", "the default: for now the best of the presets, hpsowm", ""),
        .. SwarmPresets.All,
        .. BaselinePresets.All,
    ];
}
