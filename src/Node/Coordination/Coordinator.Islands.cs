using Akka.Actor;
using Dunlin.Messages;

namespace Dunlin.Node;

internal sealed partial class Coordinator
{
    private void Hear(IslandOffer offer)
    {
        // A swarm that should not run is halted when it reports.
        var job = offer.Job;
        if (!_record.IsCurrent(job) || _record.IsDone(job.Key, job.Trial, job.Island))
            return;
        var archipelago = _record.Archipelago(job.Key, job.Trial);
        if (archipelago.Answer(job, offer.Meeting) is { } migration)
        {
            Node.Swarms.Tell(migration);
        }
        else if (!archipelago.HasForgotten(offer.Meeting))
        {
            archipelago.Hear(offer);
            Convene(job);
        }
        else if (_board.Jobs.Any(running => running.Job.Equals(job)))
        {
            Store(
                new IslandsReset
                {
                    Key = job.Key,
                    Trial = job.Trial,
                    Attempt = archipelago.Attempt + 1,
                },
                () => _board = new(_study, _record)
            );
        }
    }

    private void Convene(Job job)
    {
        var archipelago = _record.Archipelago(job.Key, job.Trial);
        if (archipelago.Convene(_record.Islands(job.Key)) is not { } met)
            return;
        var waiting = archipelago.Waiting.ToList();
        Store(met, () =>
        {
            foreach (var island in waiting)
                Node.Swarms.Tell(archipelago.Answer(island, met.Meeting));
        });
    }

    private void FinishIsland(SwarmReport report)
    {
        var job = report.Job;
        if (_record.Archipelago(job.Key, job.Trial).Conclude(report.Island, _record.Plan(job.Key)!) is { } trial)
        {
            Store(new TrialsFinished { Key = job.Key, Trials = { trial } }, () => End(report));
            return;
        }

        Store(report.Island, () =>
        {
            End(report);
            Convene(job);
        });
    }
}
