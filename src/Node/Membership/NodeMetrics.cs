using System.Diagnostics.Metrics;

namespace Dunlin.Node;

/// <summary>The whole cluster's figures as one member sees them, so that scraping a seed is enough.</summary>
internal sealed class NodeMetrics : IDisposable
{
    public const string MeterName = "Dunlin";
    private readonly Meter _meter = new(MeterName);

    public NodeMetrics(Func<NodeServices?> services)
    {
        IReadOnlyList<Member> Members() => services()?.Roster.Members ?? [];
        Func<IEnumerable<Measurement<long>>> ForEachMember(Func<Member, long> figure) =>
            () =>
                Members()
                    .Select(member => new Measurement<long>(
                        figure(member),
                        new KeyValuePair<string, object?>("member", member.Address)
                    ));

        _meter.CreateObservableGauge(
            "dunlin_members",
            () => Members().Count(member => member.Status == Member.Up),
            description: "Members that are up"
        );
        _meter.CreateObservableGauge(
            "dunlin_members_unreachable",
            () => Members().Count(member => member.Status == "unreachable"),
            description: "Members that do not answer"
        );
        _meter.CreateObservableGauge(
            "dunlin_slots",
            ForEachMember(member => member.Slots),
            description: "Evaluations that a member can run at once"
        );
        _meter.CreateObservableGauge(
            "dunlin_slots_busy",
            ForEachMember(member => member.Busy),
            description: "Slots at work"
        );
        _meter.CreateObservableGauge(
            "dunlin_swarms",
            ForEachMember(member => member.Swarms),
            description: "Swarms that a member runs"
        );
        _meter.CreateObservableCounter(
            "dunlin_evaluations",
            ForEachMember(member => member.Evaluations),
            description: "Evaluations since a member joined"
        );
    }

    public void Dispose() => _meter.Dispose();
}
