using Akka.Actor;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>A kind of entity: how a message and the store name one, how one is made, and where its route is kept.</summary>
internal sealed record EntityKind(
    string Name,
    Func<object, string?> IdOf,
    Func<string, string> StoredId,
    Func<string, NodeServices, Props> Create,
    Action<NodeServices, IActorRef> Route
)
{
    public static EntityKind Studies { get; } =
        new(
            "studies",
            message => (message as IForStudy)?.Study,
            StoredIds.Study,
            (id, node) => Entity(() => new Coordinator(id, node)),
            (node, route) => node.Coordinators = route
        );

    public static EntityKind Swarms { get; } =
        new(
            "swarms",
            message => (message as IForSwarm)?.Job.SwarmId,
            StoredIds.Swarm,
            (id, node) => Entity(() => new SwarmActor(id, node)),
            (node, route) => node.Swarms = route
        );

    public static EntityKind Dispatchers { get; } =
        new(
            "dispatchers",
            message => (message as IForDispatcher)?.Dispatcher,
            StoredIds.Simulator,
            (id, node) => Entity(() => new Dispatcher(id, node)),
            (node, route) => node.Dispatchers = route
        );

    public static EntityKind Files { get; } =
        new(
            "files",
            message => (message as IForFile)?.Hash,
            StoredIds.File,
            (id, node) => Entity(() => new StoredFile(id, node)),
            (node, route) => node.Files = route
        );

    public static EntityKind Registry { get; } =
        new(
            "registry",
            message => message is IForRegistry ? "registry" : null,
            _ => StoredIds.Registry,
            (_, node) => Entity(() => new StudyRegistry(node)),
            (node, route) => node.Registry = route
        );

    public static IReadOnlyList<EntityKind> All { get; } = [Studies, Swarms, Dispatchers, Files, Registry];

    // Props.Create would compile an expression for every swarm.
    public static Props Entity<T>(Func<T> create)
        where T : ActorBase => Akka.Actor.Props.CreateBy(new Producer<T>(create));

    public Props Props(string id, NodeServices node) =>
        node.Damage.Take(StoredId(id)) is { } damage ? Entity(() => new DamagedEntity(damage, node)) : Create(id, node);

    private sealed class Producer<T>(Func<T> create) : IIndirectActorProducer
        where T : ActorBase
    {
        public Type ActorType => typeof(T);

        public ActorBase Produce() => create();

        public void Release(ActorBase actor) { }
    }
}
