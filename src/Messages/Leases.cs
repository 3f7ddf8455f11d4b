namespace Dunlin.Messages;

internal sealed partial class Lease
{
    /// <summary>The lease without its points, as heartbeats and results name it.</summary>
    public HeldLease Held() =>
        new()
        {
            Id = Id,
            Trial = Trial,
            Keys = { Keys },
            IsProbe = IsProbe,
            IsQueued = IsQueued,
        };
}
