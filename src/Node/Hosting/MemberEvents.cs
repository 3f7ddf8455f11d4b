using Microsoft.Extensions.Logging;

namespace Dunlin.Node;

/// <summary>What a member logs of its own accord.</summary>
internal static partial class MemberEvents
{
    [LoggerMessage(1, LogLevel.Information, "{Member} is {Status}")]
    public static partial void MemberIs(this ILogger log, string member, string status);

    [LoggerMessage(2, LogLevel.Warning, "Refused {Member}: {Reason}")]
    public static partial void Refused(this ILogger log, Endpoint member, string reason);

    [LoggerMessage(3, LogLevel.Information, "Listening for members on {Member}")]
    public static partial void Listening(this ILogger log, Endpoint member);

    [LoggerMessage(4, LogLevel.Information, "Founding a cluster")]
    public static partial void Founding(this ILogger log);

    [LoggerMessage(
        5,
        LogLevel.Warning,
        "Not yet a member: no answer from {Seeds}. Check that one runs, that --join spells its address as it does, and that both have the same --tls"
    )]
    public static partial void StillJoining(this ILogger log, string seeds);

    [LoggerMessage(6, LogLevel.Warning, "This member was taken out of the cluster; joining again")]
    public static partial void Rejoining(this ILogger log);

    [LoggerMessage(7, LogLevel.Warning, "Waiting for {Store}: {Reason}")]
    public static partial void StoreAway(this ILogger log, string store, string reason);

    [LoggerMessage(8, LogLevel.Warning, "Another cluster has taken over the store; joining it")]
    public static partial void LeaseLost(this ILogger log);

    [LoggerMessage(9, LogLevel.Warning, "The store failed {Entity}: {Reason}")]
    public static partial void StoreFailed(this ILogger log, string entity, string reason);

    [LoggerMessage(
        10,
        LogLevel.Warning,
        "The checkpoint of trial {Trial} is damaged; the trial starts again, and will give the same result"
    )]
    public static partial void CheckpointLost(this ILogger log, int trial);

    [LoggerMessage(11, LogLevel.Error, "Trial {Trial} could not run")]
    public static partial void TrialCrashed(this ILogger log, Exception cause, int trial);

    [LoggerMessage(
        12,
        LogLevel.Warning,
        "The TLS handshake with another member failed; trying again shortly. Check that all members have certificates from the same authority in --tls"
    )]
    public static partial void HandshakeFailed(this ILogger log);
}
