using System.Buffers;

namespace Dunlin.Engine;

/// <summary>A swarm and its parts, whether the particles move together or one by one.</summary>
internal abstract class SwarmOptimiser(Swarm swarm, IEnumerable<SwarmPart> parts) : Optimiser
{
    public Swarm Swarm { get; } = swarm;

    public SwarmPart[] Parts { get; } = [.. parts];

    public override void Sync(SavedState state)
    {
        Swarm.Sync(state);
        foreach (var part in Parts)
            part.Sync(state);
    }

    /// <summary>Gives a block its first positions.</summary>
    protected void Start(int block)
    {
        var context = Swarm.Context;
        Scatter(block, context.StartLow, context.StartHigh);
        for (var particle = block * 8; particle < Math.Min(context.Starts.Length, (block + 1) * 8); particle++)
            Swarm.Positions.Write(particle, context.Starts[particle]);
    }

    protected void Scatter(int block, double[] low, double[] high)
    {
        Swarm.Scatter(block, low, high);
        foreach (var part in Parts)
            part.Start(block);
    }

    protected void BeginIteration()
    {
        foreach (var part in Parts)
            part.Begin();
    }

    protected void EndIteration()
    {
        foreach (var part in Parts)
            part.End();
    }

    protected void Move(int block)
    {
        if (Parts[^1] is Screening screening)
            screening.Choose(block, MoveOnce);
        else
            MoveOnce(block);
    }

    /// <summary>The kernels move whole blocks, so an inactive particle is moved with its neighbours and then put back.</summary>
    /// <param name="block">The block.</param>
    /// <param name="isLost">Whether there is nobody to follow, so that the particles are scattered afresh.</param>
    protected void MoveActive(int block, bool isLost = false)
    {
        var (moves, kept) = (Swarm.ActiveLanes(block), ArrayPool<Lanes>.Shared.Rent(2 * Swarm.Dimension));
        Span<Lanes> positions = Swarm.Positions[block],
            velocities = Swarm.Velocities[block];
        positions.CopyTo(kept);
        velocities.CopyTo(kept.AsSpan(Swarm.Dimension));
        if (isLost)
            Scatter(block, Swarm.Low, Swarm.High);
        else
            Move(block);
        for (var j = 0; j < positions.Length; j++)
        {
            positions[j] = LaneMath.Select(moves, positions[j], kept[j]);
            velocities[j] = LaneMath.Select(moves, velocities[j], kept[Swarm.Dimension + j]);
        }

        ArrayPool<Lanes>.Shared.Return(kept);
    }

    private void MoveOnce(int block)
    {
        foreach (var part in Parts)
            part.Move(block);
    }
}
