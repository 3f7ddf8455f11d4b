using System.Diagnostics;

namespace Dunlin.Engine;

public sealed partial class Search
{
    /// <summary>Finds the point at which a function is least.</summary>
    /// <param name="function">Takes a value for each variable, in their order. NaN or an infinity counts as a failed evaluation.</param>
    /// <param name="variables">The inputs, with their bounds.</param>
    /// <param name="algorithm">How to search; by default <c>auto</c>.</param>
    /// <param name="options">When to stop, the seed and known points.</param>
    /// <exception cref="InvalidOperationException">Every evaluation failed.</exception>
    public static Solution Minimize(
        Func<double[], double> function,
        IEnumerable<Variable> variables,
        Algorithm? algorithm = null,
        SearchOptions? options = null
    ) => Over(variables, algorithm: algorithm, options: options).BestOf(function);

    /// <summary>Finds the point at which a function is greatest.</summary>
    /// <inheritdoc cref="Minimize"/>
    public static Solution Maximize(
        Func<double[], double> function,
        IEnumerable<Variable> variables,
        Algorithm? algorithm = null,
        SearchOptions? options = null
    ) => Over(variables, [new(Goal: Goal.Maximize)], algorithm: algorithm, options: options).BestOf(function);

    /// <summary>Begins a trial that has no <see cref="Problem"/> to evaluate it. Ask and tell, or run it with a function.</summary>
    /// <param name="variables">The inputs, in the order in which a point holds them.</param>
    /// <param name="objectives">The outputs; by default one, which is minimised.</param>
    /// <param name="constraints">The conditions; by default none.</param>
    /// <param name="algorithm">How to search; by default <c>auto</c>.</param>
    /// <param name="options">When to stop, the seed and known points.</param>
    /// <exception cref="ArgumentException">The options are out of range, or the algorithm does not suit the problem.</exception>
    public static Search Over(
        IEnumerable<Variable> variables,
        IEnumerable<Objective>? objectives = null,
        IEnumerable<Constraint>? constraints = null,
        Algorithm? algorithm = null,
        SearchOptions? options = null
    ) => new(new Outline(variables, objectives, constraints), algorithm, options);

    /// <summary>Evaluates its problem on this thread until the search ends. An exception of the problem's comes through.</summary>
    /// <exception cref="InvalidOperationException">The search has no problem, or the points of an <see cref="Ask"/> have not been told.</exception>
    public TrialResult Run()
    {
        if (_problem is Outline)
            throw new InvalidOperationException(
                "this search has only variables, and nothing to evaluate them with; give Run a function, or use Ask and Tell"
            );
        while (!IsFinished)
            Step();
        return Result;
    }

    /// <summary>Evaluates a function on this thread until the search ends. An exception of the function's comes through.</summary>
    /// <param name="function">Takes a value for each variable, and returns a number or an <see cref="Outcome"/>.</param>
    /// <exception cref="ArgumentException">An outcome does not fit the objectives and constraints.</exception>
    /// <exception cref="InvalidOperationException">The points of an <see cref="Ask"/> have not been told.</exception>
    public TrialResult Run(Func<double[], Outcome> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        if (_batch is not null)
            throw OutOfTurn();
        while (!IsFinished)
            Accept([.. Propose().Select(point => KnownOutcome(point) ?? Fitting(function(point)))]);
        return Result;
    }

    private Solution BestOf(Func<double[], double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        var result = Run(point => function(point));
        return result.Best
            ?? throw new InvalidOperationException(
                $"all {result.Evaluations} evaluations failed: {result.Failures[0].Reason}; check the function and the bounds"
            );
    }

    private sealed class Outline(
        IEnumerable<Variable> variables,
        IEnumerable<Objective>? objectives,
        IEnumerable<Constraint>? constraints
    ) : Problem(variables, objectives, constraints)
    {
        public override Outcome Evaluate(ReadOnlySpan<double> point) => throw new UnreachableException();
    }
}
