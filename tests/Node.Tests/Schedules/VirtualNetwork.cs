using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node.Tests;

/// <summary>A clock and a network in one thread. All that happens follows from the seed, so a schedule that fails can be run again.</summary>
internal sealed class VirtualNetwork(Random random) : IPost
{
    private readonly PriorityQueue<Action, (long Time, long Order)> _events = new();
    private long _scheduled;

    /// <summary>In milliseconds.</summary>
    public long Now { get; private set; }

    /// <summary>The share of messages that are dropped, and of those that are doubled, and of those that are long delayed.</summary>
    public double Trouble { get; init; }

    /// <summary>Takes each message that arrives, with the pool that it is for, if any.</summary>
    public Action<string?, IMessage> Deliver { get; set; } = (_, _) => { };

    /// <summary>Sees each message as it is sent.</summary>
    public Action<IMessage> Sent { get; set; } = _ => { };

    public void Send(IMessage message) => Carry(null, message);

    public void SendToPool(string nodeId, IMessage message) => Carry(nodeId, message);

    public void After(long milliseconds, Action action) => _events.Enqueue(action, (Now + milliseconds, _scheduled++));

    public void Every(long milliseconds, Action action) => After(milliseconds, () =>
        {
            action();
            Every(milliseconds, action);
        });

    public void RunUntil(Func<bool> isDone, long limit)
    {
        while (!isDone())
        {
            _events.TryDequeue(out var action, out var due);
            Now = due.Time;
            Assert.True(Now < limit, "the schedule does not end");
            action!();
        }
    }

    private void Carry(string? pool, IMessage message)
    {
        Sent(message);
        var bytes = MessageSerializer.Write(message);
        var copies =
            random.NextDouble() < Trouble ? 0
            : random.NextDouble() < Trouble ? 2
            : 1;
        for (var copy = 0; copy < copies; copy++)
        {
            var delay = Trouble == 0 ? 1 : random.Next(random.NextDouble() < Trouble ? 6000 : 20);
            After(delay, () => Deliver(pool, MessageSerializer.Parse(bytes, message.GetType().Name)));
        }
    }
}
