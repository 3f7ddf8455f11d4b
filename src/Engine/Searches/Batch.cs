using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>Positions that an optimiser wants evaluated, and then their outcomes.</summary>
internal sealed class Batch
{
    private readonly SearchContext _context;
    private readonly double[] _signs;
    private readonly Constraint[] _conditions;
    private readonly string?[] _failures;

    // Made on first use, as the points of a cheap problem have no outcomes of their own.
    private Outcome?[]? _outcomes;

    public Batch(SearchContext context, int capacity)
    {
        var problem = context.Problem;
        _context = context;
        _signs = [.. problem.Objectives.Select(objective => objective.Sign)];
        _conditions = [.. problem.Constraints];
        _failures = new string?[capacity];
        Count = capacity;
        Positions = new(capacity, context.Dimension);
        Points = context.Space.IsPlain ? Positions : new(capacity, problem.Variables.Count);
        Values = new(capacity, _signs.Length);
        Constraints = new(capacity, _conditions.Length);
        Scores = new(capacity);
    }

    /// <summary>How many rows are to be evaluated; at most the capacity.</summary>
    public int Count { get; set; }

    public int Capacity => _failures.Length;

    /// <summary>Where the rows are in the search space.</summary>
    public LaneMatrix Positions { get; }

    /// <summary>The rows in the user's terms.</summary>
    public LaneMatrix Points { get; }

    /// <summary>The objectives, in the user's sign.</summary>
    public LaneMatrix Values { get; }

    public LaneMatrix Constraints { get; }

    public ScoreColumn Scores { get; }

    /// <summary>Whether its optimiser writes the <see cref="Points"/> itself, so that nothing is decoded.</summary>
    public bool HoldsPoints { get; init; }

    public void Decode(int block)
    {
        if (Points != Positions && !HoldsPoints)
            _context.Space.Decode(Positions[block], Points[block]);
    }

    /// <summary>A block as a problem sees it, when only the first <paramref name="rows"/> of the batch count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PointBlock Block(int block, int rows, ulong noiseKey) =>
        new(
            Points[block],
            Values[block],
            Constraints[block],
            _failures.AsSpan(block * 8, Math.Min(8, rows - (block * 8))),
            noiseKey
        );

    /// <summary>Gives the first rows their outcomes, and judges them.</summary>
    public void Accept(IReadOnlyList<Outcome> outcomes, int rows)
    {
        for (var block = 0; block < LaneMatrix.BlocksFor(rows); block++)
            Accept(block, rows, row => outcomes[row]);
    }

    /// <summary>Gives the rows of one block their outcomes, and judges them. Separate blocks may be given at once.</summary>
    public void Accept(int block, int rows, Func<int, Outcome> outcomeOf)
    {
        var outcomes = LazyInitializer.EnsureInitialized(ref _outcomes, () => new Outcome?[Capacity]);
        var first = block * Lanes.Count;
        var end = Math.Min(rows, first + Lanes.Count);
        for (var row = first; row < end; row++)
            Block(block, rows, 0).Write(row - first, outcomes[row] = outcomeOf(row));
        Judge(block, rows);
        for (var row = first; row < end; row++)
        {
            if (outcomes[row]!.IsUnsimulated)
                Scores[row] = Score.Unsimulated(Scores[row].Violation);
        }
    }

    /// <summary>All that is known of an evaluated row.</summary>
    public Observation Observation(int row)
    {
        var costs = new double[_signs.Length];
        var constraints = new double[_conditions.Length];

        // What a failed row holds depends on earlier rows, and the bits of a NaN on the processor.
        if (Scores[row].IsFailure)
            return new(Points.Row(row), Score.Failure, costs, constraints, []);
        for (var index = 0; index < costs.Length; index++)
            costs[index] = Values[row, index] * _signs[index];
        Constraints.Read(row, constraints);
        return new(Points.Row(row), Scores[row], costs, constraints, [.. _outcomes?[row]?.UnnamedConstraints ?? []]);
    }

    /// <summary>Gives a row the outcome of an observation, and its position too if that is of another point.</summary>
    public void Take(int row, Observation observation)
    {
        if (!PointComparer.Instance.Equals(Points.Row(row), observation.Point))
            Positions.Write(row, _context.Space.Encode(observation.Point));
        for (var index = 0; index < _signs.Length; index++)
            Values[row, index] = observation.Costs[index] * _signs[index];
        Constraints.Write(row, observation.Constraints);
        Scores[row] = observation.Score;
    }

    /// <summary>Turns the values of a block into scores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Judge(int block, int rows)
    {
        var infinity = LaneMath.All(double.PositiveInfinity);
        var valid = LaneSet.First(rows - (block * 8));
        var values = Values[block];
        foreach (var value in values)
            valid &= Vector512.LessThan(Vector512.Abs(value), infinity);
        Scores.Violations[block] = Vector512.AndNot(infinity, valid);
        Scores.Costs[block] = LaneMath.Select(valid, values[0] * _signs[0], infinity);
        if (_conditions.Length > 0)
            JudgeConstraints(block);
    }

    /// <summary>Why a row failed. The reason is forgotten, as the row will be used again.</summary>
    public string TakeFailure(int row)
    {
        var reason = _failures[row];
        _failures[row] = null;
        return reason ?? Outcome.NotFinite(Values.Row(row), Constraints.Row(row))!;
    }

    /// <summary>A row's <see cref="Engine.Candidate.Costs"/>.</summary>
    public double[] Costs(int row)
    {
        if (_signs.Length == 1)
            return [];
        var costs = Values.Row(row);
        for (var index = 0; index < costs.Length; index++)
            costs[index] = Scores[row].IsFailure ? 0 : costs[index] * _signs[index];
        return costs;
    }

    /// <summary>A row as a strategy holds it.</summary>
    public Candidate Candidate(int row) =>
        new(Positions.Row(row), Scores[row]) { Constraints = Constraints.Row(row), Costs = Costs(row) };

    public Solution Solution(int row) =>
        new(Points.Row(row), Values.Row(row), Constraints.Row(row), Scores[row].IsFeasible);

    /// <summary>Takes the outcome, but not the position, of a row of another batch.</summary>
    public void CopyOutcome(int row, Batch source, int sourceRow)
    {
        Values.CopyRow(row, source.Values, sourceRow);
        Constraints.CopyRow(row, source.Constraints, sourceRow);
        Scores[row] = source.Scores[sourceRow];
    }

    public void Sync(SavedState state)
    {
        Count = state.SyncCount(Count);
        state.Sync(Positions);
        state.Sync(Values);
        state.Sync(Constraints);
        Scores.Sync(state);
    }

    private void JudgeConstraints(int block)
    {
        Lanes total = Lanes.Zero,
            valid = ~Scores.Failed(block),
            infinity = LaneMath.All(double.PositiveInfinity);
        var values = Constraints[block];
        for (var index = 0; index < values.Length; index++)
        {
            var size = Vector512.Abs(values[index]);
            valid &= Vector512.LessThan(size, infinity);
            var excess =
                (_conditions[index].IsEquality ? size : values[index]) - LaneMath.All(_conditions[index].Tolerance);
            total += LaneMath.Max(excess, Lanes.Zero);
        }

        Scores.Violations[block] = LaneMath.Select(valid, LaneMath.Min(total, LaneMath.All(double.MaxValue)), infinity);
        Scores.Costs[block] = LaneMath.Select(valid, Scores.Costs[block], infinity);
    }
}
