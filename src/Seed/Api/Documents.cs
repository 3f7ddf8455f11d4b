using System.Text.Json;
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

internal sealed record StudySummary(
    string Id,
    string Study,
    string State,
    StudyProgress Progress,
    int Swarms,
    double? Best = null,
    double? SecondsLeft = null,
    string? Error = null
)
{
    public static StudySummary Of(StudyStatus status) =>
        new(
            status.Study,
            status.Name,
            status.State.Word(),
            new(status.Done, status.Total, status.Progress / Math.Max(1, status.Total)),
            status.Swarms,
            status.HasBest && double.IsFinite(status.Best) ? status.Best : null,
            status.HasSecondsLeft && double.IsFinite(status.SecondsLeft) ? status.SecondsLeft : null,
            status.Error.Length > 0 ? status.Error : null
        );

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
