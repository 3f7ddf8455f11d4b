using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Dunlin.Messages;
using Dunlin.Node;
using Dunlin.Studies;

namespace Dunlin.Seed;

internal static class ApiJson
{
    public static JsonSerializerOptions Options { get; } =
        Configure(new(JsonSerializerDefaults.Web) { RespectRequiredConstructorParameters = true });

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.Encoder = ResultDocument.Options.Encoder;
        return options;
    }
}

internal sealed record NodeListing(IReadOnlyList<NodeSummary> Nodes, bool? Local = null);

internal sealed record NodeSummary(string Address, string Status, bool Seed, int Slots, int Busy, int Swarms);

internal sealed record StudyListing(IReadOnlyList<StudySummary> Studies);

internal sealed record StudyProgress(long Done, long Total, double Fraction);

internal sealed record NoticeSummary(DateTimeOffset Time, string Text);

/// <summary>How one algorithm stands on one problem.</summary>
internal sealed record StandingSummary(
    string Problem,
    string Algorithm,
    int Trials,
    int Feasible,
    long Evaluations,
    double? Best = null,
    JsonObject? X = null,
    double? Mean = null,
    double? Std = null,
    double? Worst = null
)
{
    public static StandingSummary Of(PairingStanding standing) =>
        new(
            standing.Problem,
            standing.Algorithm,
            standing.Trials,
            standing.Feasible,
            standing.Evaluations,
            Finite(standing.HasBest, standing.Best),
            standing.X.Count > 0 ? new(standing.X.Select(Property)) : null,
            Finite(standing.HasMean, standing.Mean),
            Finite(standing.HasStd, standing.Std),
            Finite(standing.HasWorst, standing.Worst)
        );

    /// <summary>JSON has no infinity.</summary>
    public static double? Finite(bool exists, double number) => exists && double.IsFinite(number) ? number : null;

    private static KeyValuePair<string, JsonNode?> Property(Coordinate coordinate) =>
        new(coordinate.Variable, coordinate.HasLabel ? coordinate.Label : Finite(exists: true, coordinate.Number));
}

internal sealed record StudySummary(
    string Id,
    string Study,
    string State,
    StudyProgress Progress,
    int Swarms,
    double? Best = null,
    double? SecondsLeft = null,
    string? Error = null,
    IReadOnlyList<StandingSummary>? Standings = null,
    IReadOnlyList<NoticeSummary>? Notices = null
)
{
    public static StudySummary Of(StudyStatus status) =>
        new(
            status.Study,
            status.Name,
            status.State.Word(),
            new(status.Done, status.Total, status.Progress / Math.Max(1, status.Total)),
            status.Swarms,
            StandingSummary.Finite(status.HasBest, status.Best),
            StandingSummary.Finite(status.HasSecondsLeft, status.SecondsLeft),
            status.Error.Length > 0 ? status.Error : null,
            status.Standings.Count > 0 ? [.. status.Standings.Select(StandingSummary.Of)] : null,
            status.Notices.Count > 0
                ?
                [
                    .. status.Notices.Select(notice => new NoticeSummary(
                        DateTimeOffset.FromUnixTimeMilliseconds(notice.Time),
                        notice.Text
                    )),
                ]
                : null
        );

    /// <summary>The status, but for its standings and notices.</summary>
    public StudyStatus ToStatus()
    {
        var status = new StudyStatus
        {
            Study = Id,
            Name = Study,
            State = Enum.TryParse<StudyState>(State, ignoreCase: true, out var state) ? state : StudyState.Unknown,
            Done = Progress.Done,
            Total = Progress.Total,
            Progress = Progress.Fraction * Progress.Total,
            Swarms = Swarms,
            Error = Error ?? "",
        };
        if (Best is { } best)
            status.Best = best;
        if (SecondsLeft is { } seconds)
            status.SecondsLeft = seconds;
        return status;
    }
}
