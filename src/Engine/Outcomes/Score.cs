using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>
/// An outcome as algorithms compare it. Less violation wins, so feasible beats infeasible; then less cost. A failure
/// has an infinity of both and beats nothing.
/// </summary>
/// <param name="Violation">By how much the constraints are missed, in all.</param>
/// <param name="Cost">The first objective, with its sign turned where it is maximised.</param>
[SuppressMessage("Design", "CA1036", Justification = "Beats says which way is better; < would not.")]
public readonly record struct Score(double Violation, double Cost) : IComparable<Score>
{
    internal static Score Failure => new(double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>Whether the evaluation failed.</summary>
    public bool IsFailure => double.IsPositiveInfinity(Violation);

    internal bool IsFeasible => Violation == 0;

    /// <summary>Whether it is that of <see cref="Unsimulated"/>.</summary>
    internal bool IsUnsimulated => Violation is > 1e140 and < 1e220 && Cost == Math.ScaleB(Violation, -400);

    /// <summary>
    /// The score of a point that breaks a constraint on the variables alone, and so was never simulated. It is worse than
    /// that of any simulated point, and such points rank among themselves by their violations.
    /// </summary>
    internal static Score Unsimulated(double violation)
    {
        var bounded = Math.Clamp(violation, 1e-30, 1e30);
        return new(Math.ScaleB(bounded, 600), Math.ScaleB(bounded, 200));
    }

    /// <summary>The lanes in which the first score beats the second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Lanes Beats(Lanes violation, Lanes cost, Lanes otherViolation, Lanes otherCost) =>
        Vector512.LessThan(violation, otherViolation)
        | (Vector512.Equals(violation, otherViolation) & Vector512.LessThan(cost, otherCost));

    /// <summary>Fills <paramref name="order"/> with the indices of the scores, best first; ties go to the lower index.</summary>
    internal static void Rank(ReadOnlySpan<Score> scores, Span<int> order)
    {
        var ranked = scores.Length <= 256 ? stackalloc Ranked[scores.Length] : new Ranked[scores.Length];
        for (var index = 0; index < ranked.Length; index++)
            ranked[index] = new(scores[index], index);
        ranked.Sort();
        for (var index = 0; index < ranked.Length; index++)
            order[index] = ranked[index].Index;
    }

    /// <summary>Whether this score is strictly better.</summary>
    public bool Beats(Score other) =>
        Violation < other.Violation || (Violation == other.Violation && Cost < other.Cost);

    /// <summary>Sorts the better score first.</summary>
    public int CompareTo(Score other) =>
        Beats(other) ? -1
        : other.Beats(this) ? 1
        : 0;

    private readonly record struct Ranked(Score Score, int Index) : IComparable<Ranked>
    {
        public int CompareTo(Ranked other) =>
            Score.CompareTo(other.Score) is var order and not 0 ? order : Index - other.Index;
    }
}
