using System.Runtime.CompilerServices;

namespace Dunlin.Problems;

/// <summary>
/// Solves systems that have a block wherever two buses share a branch. The order of elimination (fewest neighbours
/// first) and its fill are worked out once, so a factorisation is a fixed list of operations. A network's diagonal
/// dominates, so blocks are never exchanged.
/// </summary>
internal sealed class SparsePattern
{
    private readonly Dictionary<(int Row, int Column), int> _places = [];
    private readonly Pivot[] _pivots;

    public SparsePattern(int size, IEnumerable<(int From, int To)> edges)
    {
        SortedSet<int>[] neighbours = [.. Enumerable.Range(0, size).Select(_ => new SortedSet<int>())];
        for (var bus = 0; bus < size; bus++)
            Add(bus, bus);
        foreach (var (row, column) in edges.SelectMany(edge => new[] { edge, (edge.To, edge.From) }))
        {
            neighbours[row].Add(column);
            Add(row, column);
        }

        Entries = [.. _places.OrderBy(place => place.Value).Select(place => place.Key)];
        SortedSet<(int Degree, int Bus)> left =
        [
            .. Enumerable.Range(0, size).Select(bus => (neighbours[bus].Count, bus)),
        ];
        _pivots = new Pivot[size];
        for (var step = 0; step < size; step++)
        {
            var bus = left.Min.Bus;
            left.Remove(left.Min);
            int[] others = [.. neighbours[bus]];
            foreach (var other in others)
            {
                left.Remove((neighbours[other].Count, other));
                neighbours[other].UnionWith(others);
                neighbours[other].ExceptWith([bus, other]);
                left.Add((neighbours[other].Count, other));
            }

            _pivots[step] = new(
                bus,
                others,
                [.. others.Select(row => Add(row, bus))],
                [.. others.Select(column => Add(bus, column))],
                [.. others.SelectMany(row => others.Select(column => Add(row, column)))]
            );
        }
    }

    /// <summary>The entries that are there before any fill, by their places. A bus's diagonal has the place of its index.</summary>
    public (int Row, int Column)[] Entries { get; }

    /// <summary>How many blocks a matrix needs, fill included.</summary>
    public int Length => _places.Count;

    public int Place(int row, int column) => _places[(row, column)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(Block[] matrix)
    {
        foreach (var (bus, _, below, beside, targets) in _pivots)
        {
            var (inverse, target) = (matrix[bus] = matrix[bus].Inverse, 0);
            foreach (var lower in below)
            {
                var multiplier = matrix[lower] *= inverse;
                foreach (var upper in beside)
                    matrix[targets[target++]] -= multiplier * matrix[upper];
            }
        }
    }

    /// <summary>Replaces a right-hand side with the solution, given a matrix that has been factored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Block[] matrix, Phasor[] right)
    {
        foreach (var (bus, others, below, _, _) in _pivots)
        {
            for (var index = 0; index < others.Length; index++)
                right[others[index]] -= matrix[below[index]] * right[bus];
        }

        for (var step = _pivots.Length - 1; step >= 0; step--)
        {
            var (bus, others, _, beside, _) = _pivots[step];
            var rest = right[bus];
            for (var index = 0; index < others.Length; index++)
                rest -= matrix[beside[index]] * right[others[index]];
            right[bus] = matrix[bus] * rest;
        }
    }

    private int Add(int row, int column) =>
        _places.TryAdd((row, column), _places.Count) ? _places.Count - 1 : _places[(row, column)];

    private readonly record struct Pivot(int Bus, int[] Others, int[] Below, int[] Beside, int[] Targets);
}
