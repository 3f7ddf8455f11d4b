namespace Dunlin.Engine;

internal abstract class Optimiser;

internal sealed class SearchContext;
