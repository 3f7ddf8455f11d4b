using Akka.Actor;
using Dunlin.Messages;
using Dunlin.Problems;

namespace Dunlin.Node;

/// <summary>Stands in for an entity whose records are damaged, which would otherwise fail to start for ever and answer nobody.</summary>
internal sealed class DamagedEntity : ReceiveActor, IWithTimers
{
    private readonly NodeServices _node;

    public DamagedEntity(EntityDamaged damage, NodeServices node)
    {
        _node = node;

        // These two need nothing of what was stored. Their senders repeat them, and then find the entity empty.
        ReceiveAsync<ForgetStudy>(forget => EraseAsync(damage.Entity, forget.Study));
        ReceiveAsync<PutChunk>(_ => EraseAsync(damage.Entity, study: null));

        Receive<RunSwarm>(run =>
            node.Coordinators.Tell(
                new SwarmReport
                {
                    Job = run.Job,
                    Ended = true,
                    Error = damage.Error,
                }
            )
        );
        Receive<HaltSwarm>(halt => node.Coordinators.Tell(new SwarmReport { Job = halt.Job, Ended = true }));
        Receive<object>(message => message is Tick or HandOver, _ => Context.Stop(Self));
        Receive<object>(message => message is IForStudy or IForFile or IForRegistry, _ => Sender.Tell(damage));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartSingleTimer(nameof(Tick), Tick.Instance, DamageNotes.Life);

    private async Task EraseAsync(string entity, string? study)
    {
        try
        {
            var store = _node.Store!;
            if (study is not null)
            {
                await Blocking.Run(() => store.Evaluations.Erase(study, beforeGeneration: int.MaxValue));
                await store.EraseAsync(StoredIds.Work(study));
            }

            await store.EraseAsync([entity]);
        }
        catch (Exception error)
        {
            _node.Log.StoreFailed(entity, error.GetBaseException().Message);
        }

        Context.Stop(Self);
    }
}
