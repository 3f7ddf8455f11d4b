using Akka.Actor;
using Dunlin.Messages;

namespace Dunlin.Node.Tests;

/// <summary>The same troubles as in <see cref="ScheduleTests"/> with the real actors, coordinators and islands too, and fewer schedules.</summary>
public sealed class ActorScheduleTests : IDisposable
{
    private const int StudyCount = 16;
    private const int Kills = 60;
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Studies_whose_messages_go_astray_and_whose_actors_are_killed_simulate_no_point_twice()
    {
        using var store = new SqliteStore(_folder["study.db"]);
        var settings = new NodeSettings
        {
            Slots = 8,
            Pulse = TimeSpan.FromMilliseconds(100),
            CheckpointTime = TimeSpan.FromMilliseconds(50),
        };
        await using var node = await LocalNode.StartAsync(settings, store);
        var services = node.Services;
        IActorRef Unreliable(IActorRef route, int seed) =>
            services.System.ActorOf(EntityKind.Entity(() => new UnreliableRoute(route, new(seed))));
        services.Swarms = Unreliable(services.Swarms, seed: 1);
        services.Dispatchers = Unreliable(services.Dispatchers, seed: 2);
        services.Coordinators = Unreliable(services.Coordinators, seed: 3);

        var studies = Enumerable
            .Range(1, StudyCount)
            .Select(seed => FakeProgram.In(Text(seed), simulator: $"s{seed}"))
            .ToList();
        foreach (var (index, (study, _)) in studies.Index())
            await services.Client.SubmitAsync($"{index}", study, default);
        await KillEntities(services.System, new(4));

        using var hang = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        foreach (var (index, (study, program)) in studies.Index())
        {
            while ((await services.Client.StatusAsync($"{index}", hang.Token)).State == StudyState.Running)
                await Task.Delay(50, hang.Token);
            var status = await services.Client.StatusAsync($"{index}", hang.Token);
            Assert.Equal(
                Studies.Plainly(study),
                Studies.Text(await services.Client.ResultsAsync($"{index}", study, status.State, hang.Token))
            );
            Assert.Equal(program.Simulated.Distinct(), program.Simulated);
        }
    }

    private static string Text(int seed) =>
        $$$$"""
            seed: {{{{seed}}}}
            problem: {formula: x^2 + y^2, variables: {x: {min: -5, max: 5, step: 0.25}, y: {min: -5, max: 5, type: integer}}}
            algorithms: [{use: spso, particles: 4, islands: {count: 2, every: 2}}, {use: pso-cfa, particles: 6, update: pipelined}]
            stop: {evaluations: 32}
            """;

    private static async Task KillEntities(ActorSystem system, Random random)
    {
        for (var kill = 0; kill < Kills; kill++)
        {
            var study = random.Next(StudyCount);
            string[] paths = [$"/user/swarms/{study}-*", $"/user/dispatchers/s{study + 1}", $"/user/studies/{study}"];
            system.ActorSelection(paths[random.Next(paths.Length)]).Tell(PoisonPill.Instance);
            await Task.Delay(random.Next(60));
        }
    }

    /// <summary>Drops, doubles and delays what actors send each other. A client's request passes, as its retry would only cost time.</summary>
    private sealed class UnreliableRoute(IActorRef route, Random random) : UntypedActor
    {
        protected override void OnReceive(object message)
        {
            var isFromClient = message is IForStudy and not (SwarmReport or IslandOffer or PostNotices);
            var fate = isFromClient ? int.MaxValue : random.Next(20);
            if (fate is 1 or 2)
                Context.System.Scheduler.ScheduleTellOnce(random.Next(400), route, message, Sender);
            if (fate >= 2)
                route.Forward(message);
        }
    }
}
