namespace Dunlin.Problems;

/// <summary>A key of a study. Its reader, <c>dunlin list</c> and the schema for editors all go by this one description.</summary>
/// <param name="Name">What the user types.</param>
/// <param name="Shape">What it takes.</param>
/// <param name="Meaning">What it is for, in a line.</param>
/// <param name="Default">What holds without it, in words; empty where that goes without saying.</param>
internal sealed record StudyKey(string Name, Shape Shape, string Meaning, string Default = "")
{
    public bool IsRequired { get; private init; }

    public static StudyKey Required(string name, Shape shape, string meaning) =>
        new(name, shape, meaning) { IsRequired = true };
}

/// <summary>The form of a value. Rules that depend on other values, and most ranges, are left to its reader.</summary>
internal abstract record Shape
{
    public static Shape Text { get; } = new ScalarShape(ScalarKind.Text);

    public static Shape Number { get; } = new ScalarShape(ScalarKind.Number);

    public static Shape WholeNumber { get; } = new ScalarShape(ScalarKind.WholeNumber);

    public static Shape Flag { get; } = new ScalarShape(ScalarKind.Flag);

    public static Shape Duration { get; } = new ScalarShape(ScalarKind.Duration);

    /// <summary>Two numbers, such as <c>[min, max]</c>.</summary>
    public static Shape Pair { get; } = new ListShape(Number, Count: 2);

    public static Shape Choice(params IReadOnlyList<string> names) => new ChoiceShape(names);

    public static Shape Either(params IReadOnlyList<Shape> shapes) => new EitherShape(shapes);

    public static Shape OneOrMore(Shape item) => Either(item, new ListShape(item));
}

internal enum ScalarKind
{
    Text,
    Number,
    WholeNumber,
    Flag,
    Duration,
}

internal sealed record ScalarShape(ScalarKind Kind, double? Min = null, double? Max = null) : Shape;

internal sealed record ChoiceShape(IReadOnlyList<string> Names) : Shape;

internal sealed record ListShape(Shape Item, int? Count = null) : Shape;

internal sealed record EitherShape(IReadOnlyList<Shape> Shapes) : Shape;

/// <summary>A mapping with these keys and no others.</summary>
internal sealed record MappingShape(params IReadOnlyList<StudyKey> Keys) : Shape
{
    public IReadOnlyCollection<string> Names => [.. Keys.Select(key => key.Name)];
}

/// <summary>A mapping whose keys are the user's own names.</summary>
internal sealed record NamesShape(Shape Value) : Shape;
