using static System.FormattableString;

namespace Dunlin.Engine;

/// <summary>One input of a problem, with the values that it may take.</summary>
public sealed class Variable
{
    // Beyond this the square of a range overflows.
    private const double LargestBound = 1e150;

    private Variable(string name, double min, double max)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Require(
            Math.Abs(min) <= LargestBound && Math.Abs(max) <= LargestBound,
            $"the bounds of '{name}' must lie within ±1e150, but are {min} and {max}"
        );
        Require(min <= max, $"the minimum of '{name}' ({min}) is above its maximum ({max}); swap them");
        (Name, Min, Max) = (name, min, max);
    }

    /// <summary>The name that results use.</summary>
    public string Name { get; }

    /// <summary>The least value.</summary>
    public double Min { get; }

    /// <summary>The greatest value.</summary>
    public double Max { get; }

    /// <summary>The distance between allowed values, counted from <see cref="Min"/>; 0 where there is no grid.</summary>
    public double Step { get; private init; }

    /// <summary>Whether every decade gets the same share of the search.</summary>
    public bool IsLogarithmic { get; private init; }

    /// <summary>The values of a choice, which have no order; empty for other variables.</summary>
    public IReadOnlyList<double> Choices { get; private init; } = [];

    /// <summary>The texts of a choice between texts. A point holds the index of its text.</summary>
    public IReadOnlyList<string> Labels { get; private init; } = [];

    /// <summary>Any number from <paramref name="min"/> to <paramref name="max"/>.</summary>
    public static Variable Continuous(string name, double min, double max) => new(name, min, max);

    /// <summary>A whole number from <paramref name="min"/> to <paramref name="max"/>.</summary>
    public static Variable Integer(string name, double min, double max)
    {
        var range = new Variable(name, min, max);
        Require(
            Math.Ceiling(min) <= Math.Floor(max),
            $"'{name}' has no whole number from {min} to {max}; widen its bounds"
        );
        return Stepped(name, Math.Ceiling(range.Min) + 0, Math.Floor(range.Max) + 0, 1);
    }

    /// <summary>0 or 1.</summary>
    public static Variable Binary(string name) => Integer(name, 0, 1);

    /// <summary><paramref name="min"/> plus a whole number of steps, up to <paramref name="max"/>.</summary>
    public static Variable Stepped(string name, double min, double max, double step)
    {
        Require(step > 0 && double.IsFinite(step), $"the step of '{name}' must be above 0, but is {step}");
        Require(
            !((max - min) / step > 4e15),
            $"'{name}' has more than 4e15 steps; make it continuous, or use a larger step"
        );
        return new(name, min, max) { Step = step };
    }

    /// <summary>One of some numbers.</summary>
    public static Variable Choice(string name, IReadOnlyList<double> choices)
    {
        RequireChoices(name, choices);
        return new(name, choices.Min(), choices.Max()) { Choices = [.. choices] };
    }

    /// <summary>One of some texts.</summary>
    public static Variable Choice(string name, IReadOnlyList<string> labels)
    {
        RequireChoices(name, labels);
        return new(name, 0, labels.Count - 1)
        {
            Labels = [.. labels],
            Choices = [.. labels.Select((_, index) => (double)index)],
        };
    }

    /// <summary>This variable on a logarithmic scale.</summary>
    public Variable OnLogScale()
    {
        Require(Choices.Count == 0, $"'{Name}' is a choice, which has no scale; remove the scale");
        Require(Min > 0, $"a log scale needs a minimum above 0, but that of '{Name}' is {Min}");
        return new(Name, Min, Max) { Step = Step, IsLogarithmic = true };
    }

    /// <summary>The allowed value that is nearest to a number.</summary>
    internal double Nearest(double value)
    {
        if (Choices.Count > 0)
            return Choices.MinBy(choice => Math.Abs(choice - value));
        return Step == 0 ? Math.Clamp(value, Min, Max) : SearchSpace.OnGrid(this, value);
    }

    /// <summary>What a value must be, if this number is not one that the variable can take; or null.</summary>
    internal string? RuleBrokenBy(double number)
    {
        var steps = Step > 0 ? (number - Min) / Step : 0;
        return Choices.Count > 0 && !Choices.Contains(number) ? Invariant($"one of its choices, such as {Choices[0]}")
            : !(number >= Min && number <= Max) ? Invariant($"from {Min} to {Max}")
            : Math.Abs(steps - Math.Round(steps)) > 1e-6 + (1e-15 * steps)
                ? Invariant($"{Min} plus a whole number of steps of {Step}")
            : null;
    }

    private static void RequireChoices<T>(string name, IReadOnlyList<T> choices)
    {
        Require(choices.Count > 0, $"'{name}' has no choices; list at least one");
        var seen = new HashSet<T>();
        foreach (var choice in choices)
            Require(seen.Add(choice), $"'{name}' lists the choice {choice} twice; remove one");
    }

    private static void Require(bool holds, FormattableString otherwise)
    {
        if (!holds)
            throw new ArgumentException(Invariant(otherwise));
    }
}
