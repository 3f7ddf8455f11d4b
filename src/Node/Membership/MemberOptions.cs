using Dunlin.Problems;

namespace Dunlin.Node;

/// <summary>How a process takes part in a cluster.</summary>
internal sealed record MemberOptions
{
    /// <summary>A seed may found a cluster; other members only join one.</summary>
    public required bool IsSeed { get; init; }

    public required Endpoint Listen { get; init; }

    /// <summary>What others dial, where that differs from <see cref="Listen"/>.</summary>
    public Endpoint? Advertise { get; init; }

    public IReadOnlyList<Endpoint> Join { get; init; } = [];

    public required Store? Store { get; init; }

    public int Slots { get; init; } = Environment.ProcessorCount;

    public bool AllowPrograms { get; init; }

    public ClusterCertificates? Certificates { get; init; }

    public bool Insecure { get; init; }

    /// <summary>A file that exists while the process is a working member.</summary>
    public string? HealthFile { get; init; }

    /// <exception cref="InputException">The options contradict each other, or are unsafe.</exception>
    public void Check()
    {
        if (!Listen.IsLoopback && Certificates is null && !Insecure)
        {
            throw new InputException(
                "--listen",
                0,
                $"whoever reaches {Listen} could run studies here; "
                    + "add --tls DIR ('dunlin certificates DIR' makes one), or --insecure on a network that you trust"
            );
        }

        if ((Advertise ?? Listen).IsEveryAddress)
            throw new InputException(
                "--listen",
                0,
                $"others cannot dial {Advertise ?? Listen}; add --advertise HOST:PORT with this machine's name"
            );
        if (!IsSeed && Join.Count == 0)
            throw new InputException("--join", 0, "a node needs the seeds to join; add --join HOST:PORT[,HOST:PORT]");
        if (Store is SqliteStore && Join.Any(seed => seed != (Advertise ?? Listen)))
            throw new InputException(
                "--join",
                0,
                "several seeds need a store that they share; add --store postgres://USER:PASSWORD@HOST:PORT/DATABASE"
            );
    }
}

/// <summary>The process cannot be a member of the cluster. The message says why, and what to do.</summary>
internal sealed class MembershipException(string message, Exception? cause = null) : Exception(message, cause);
