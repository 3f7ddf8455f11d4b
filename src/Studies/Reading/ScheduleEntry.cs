using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>A schedule as a study writes it: <c>{from, to, curve}</c> or <c>{min, max}</c>.</summary>
internal static class ScheduleEntry
{
    public static MappingShape Curve { get; } =
        new(
            StudyKey.Required("from", Shape.Number, "The value at the start of the run"),
            StudyKey.Required("to", Shape.Number, "The value at its end"),
            new("curve", Shape.Choice(Schedule.Curves), "How it gets there", "linear")
        );

    public static MappingShape Draw { get; } =
        new(
            StudyKey.Required("min", Shape.Number, "The least of a uniform draw for each particle and iteration"),
            StudyKey.Required("max", Shape.Number, "The greatest")
        );

    public static Schedule Read(StudyValue given)
    {
        given.Allow([.. Curve.Names, .. Draw.Names]);
        if (given.Optional("min") is null && given.Optional("max") is null)
        {
            var (from, to) = (given.Required("from").Number(), given.Required("to").Number());
            var curve = given.Optional("curve")?.Choice(Schedule.Curves) ?? "linear";
            return given.Checked(() => Schedule.Curved(from, to, curve));
        }

        if (given.Children.Any(entry => entry.Key is not ("min" or "max")))
            throw given.Mistake(
                $"{given.Label} mixes two kinds of schedule; keep 'from' and 'to' for a curve, or 'min' and 'max' for a random draw"
            );
        var (min, max) = (given.Required("min").Number(), given.Required("max").Number());
        return given.Checked(() => Schedule.Random(min, max));
    }
}
