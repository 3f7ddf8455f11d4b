using System.Globalization;

namespace Dunlin.Node;

/// <summary>What a member says of itself through Akka's roles, which reach everyone with the gossip.</summary>
internal static class Roles
{
    /// <summary>Has the store, and holds entities.</summary>
    public const string Host = "host";

    public const string Seed = "seed";
    public const string Programs = "programs";
    private const string Slots = "slots-",
        Store = "store-",
        Build = "build-";

    public static string[] Of(MemberOptions options) =>
        [
            $"{Slots}{options.Slots}",
            Build + typeof(Roles).Assembly.GetName().Version!.ToString(3),
            .. options.IsSeed ? [Seed] : Array.Empty<string>(),
            .. options.AllowPrograms ? [Programs] : Array.Empty<string>(),
            .. options.Store is { } store ? [Host, Store + store.Identity] : Array.Empty<string>(),
        ];

    public static int SlotsOf(Akka.Cluster.Member member) =>
        int.Parse(Value(member, Slots) ?? "0", CultureInfo.InvariantCulture);

    /// <summary>Why a member cannot work beside the cluster's oldest host, or null if it can.</summary>
    public static string? Objection(Akka.Cluster.Member member, Akka.Cluster.Member oldest) =>
        (Value(member, Store), Value(oldest, Store)) switch
        {
            _ when member.UniqueAddress == oldest.UniqueAddress => null,
            _ when Value(member, Build) != Value(oldest, Build) =>
                $"the cluster runs Dunlin {Value(oldest, Build)}, and this member {Value(member, Build)}; run the same version everywhere",
            (null, _) => null,
            (_, SqliteStore.SharedByNone) =>
                "the seed keeps its studies in SQLite, which it cannot share; start the seed and every node with the same --store postgres://..., or use --workers-only",
            var (own, cluster) when own != cluster =>
                "the cluster uses another database; give every seed and node the same --store",
            _ => null,
        };

    private static string? Value(Akka.Cluster.Member member, string prefix) =>
        member.Roles.FirstOrDefault(role => role.StartsWith(prefix, StringComparison.Ordinal))?[prefix.Length..];
}
