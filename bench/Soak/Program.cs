using System.CommandLine;
using System.Diagnostics;
using Xunit.Abstractions;

namespace Dunlin.Soak;

internal static class Program
{
    private static readonly TimeSpan TimeToRecover = TimeSpan.FromMinutes(5);

    private static Task<int> Main(string[] args)
    {
        var seed = new Option<int>("--seed")
        {
            Description = "Decides the faults, their victims and their lengths.",
            DefaultValueFactory = _ => 1,
        };
        var minutes = new Option<uint>("--minutes")
        {
            Description = "How long faults are dealt.",
            DefaultValueFactory = _ => 10,
        };
        var command = new RootCommand(
            "Runs studies on two seeds, two nodes, a sick worker and PostgreSQL while they fail, and compares every result with one machine's."
        )
        {
            seed,
            minutes,
        };
        command.SetAction(
            (parsed, cancel) => SoakAsync(parsed.GetValue(seed), TimeSpan.FromMinutes(parsed.GetValue(minutes)), cancel)
        );
        return command.Parse(args).InvokeAsync(new() { ProcessTerminationTimeout = TimeSpan.FromSeconds(30) });
    }

    private static async Task<int> SoakAsync(int seed, TimeSpan length, CancellationToken interrupt)
    {
        using var output = new Output(
            Path.Combine(Directory.CreateTempSubdirectory("dunlin-soak-").FullName, "members.log")
        );
        await using var cluster = new ProcessCluster(output, isRelayed: true);
        var site = new Site(cluster);
        var cheap = new StudyStream(cluster);
        var costly = new CostlyStream(cluster, site);
        var faults = new FaultSchedule(cluster, seed);
        var outages = new OutageSchedule(cluster, site, costly, seed);
        var clock = new Stopwatch();
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        var hasPassed = false;
        try
        {
            await cheap.RunAlone().WaitAsync(interrupt);
            await costly.RunAlone().WaitAsync(interrupt);
            await cluster.Form(seeds: 2, nodes: 2).WaitAsync(interrupt);
            await site.StartSickWorker().WaitAsync(interrupt);
            clock.Start();
            ending.CancelAfter(length + TimeToRecover);
            var dealing = Tasks.AllOrFirstFailure([
                faults.Deal(length, () => cheap.IsInFlight, ending.Token),
                outages.Deal(length, ending.Token),
            ]);
            Task[] parts = [dealing, .. cheap.Run(dealing, ending.Token), .. costly.Run(dealing, ending.Token)];
            await Tasks.AllOrFirstFailure(parts).WaitAsync(ending.Token);
            await cluster.UntilMembersAre(cluster.Members).WaitAsync(interrupt);
            Assert.True(costly.CallsWith(Fate.NoLibrary) > 0, "the sick worker was never given a point");
            Assert.True(outages.LongOutages == 0 || costly.Stops > 0, "no long outage stopped a study");
            hasPassed = true;
        }
        catch (Exception failure)
            when (failure is Xunit.Sdk.XunitException or SkipException or TimeoutException or OperationCanceledException
            )
        {
            Console.WriteLine(
                $"FAILED: {(failure is not OperationCanceledException ? failure.Message : interrupt.IsCancellationRequested ? "interrupted" : "the cluster hangs")}"
            );
            await ending.CancelAsync();
        }

        Console.WriteLine(string.Join('\n', faults.Tally, outages.Tally, cheap.Tally, costly.Tally));
        Console.WriteLine(
            $"Seed {seed}, {clock.Elapsed.TotalMinutes:F1} minutes. The members' logs are in {output.Path}"
        );
        return hasPassed ? 0 : 1;
    }

    /// <summary>Notes go to the terminal. The members' logs, which have many lines, go only to a file.</summary>
    private sealed class Output(string path) : ITestOutputHelper, IDisposable
    {
        private readonly TextWriter _file = TextWriter.Synchronized(File.CreateText(path));

        public string Path => path;

        public void WriteLine(string message)
        {
            _file.WriteLine(message);
            if (!message.Contains('\n'))
                Console.WriteLine(message);
        }

        public void WriteLine(string format, params object[] args) => WriteLine(string.Format(null, format, args));

        public void Dispose() => _file.Dispose();
    }
}
