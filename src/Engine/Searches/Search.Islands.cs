using System.Runtime.InteropServices;

namespace Dunlin.Engine;

public sealed partial class Search
{
    private long _meetings;

    /// <summary>How many meetings this island has been to.</summary>
    internal long Meetings => _meetings;

    /// <summary>Whether this island must <see cref="Meet"/> the others before it goes on.</summary>
    internal bool IsAtMeeting =>
        _iteration >= (_meetings + 1) * _algorithm.Islands.Every && !IsFinished && _algorithm.Islands.Count > 1;

    internal Score BestScore => _ledger.Score;

    private Swarm Swarm => ((SwarmOptimiser)_core).Swarm;

    /// <summary>The swarm's leader: its score, then its position.</summary>
    internal byte[] Migrant()
    {
        var numbers = new double[2 + Swarm.Dimension];
        (numbers[0], numbers[1]) = Swarm.LeaderScore;
        LaneMatrix.Read(Swarm.Leader, 0, numbers.AsSpan(2));
        return MemoryMarshal.AsBytes(numbers.AsSpan()).ToArray();
    }

    /// <summary>Takes in a neighbour's <see cref="Migrant"/>, or ends because another island has reached the target.</summary>
    internal void Meet(ReadOnlySpan<byte> migrant, bool isOver)
    {
        _meetings++;
        var numbers = MemoryMarshal.Cast<byte, double>(migrant);
        if (isOver)
            _stopped = StopReason.Target;
        else
            Swarm.Welcome(numbers[2..], new(numbers[0], numbers[1]));
    }
}
