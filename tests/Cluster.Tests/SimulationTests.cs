using Xunit.Abstractions;

namespace Dunlin.Cluster.Tests;

public class SimulationTests(ITestOutputHelper output)
{
    // It never fails, so no call is a probe. It logs each point that it has paid for, and takes no further point beyond the number in the gate file.
    private const string Simulator = """
        import json, os, sys, time
        log, gate = sys.argv[1:]
        for line in sys.stdin:
            while len(open(log).readlines()) >= int(open(gate).read() or 0):
                time.sleep(0.05)
            time.sleep(0.02)
            with open(log, "a") as file:
                file.write(line)
            point = json.loads(line)
            print(point["x"] ** 2 + point["y"] ** 2, flush=True)
        """;

    [SkippableFact]
    public async Task A_sick_worker_and_an_outage_change_nothing_and_failures_can_be_retried()
    {
        await using var cluster = new ProcessCluster(output);
        var folder = cluster.Folder;
        var seed = (await cluster.Form(seeds: 1, nodes: 0, allowsPrograms: false))[0];
        Member[] workers = [cluster.Add(isSeed: false), cluster.Add(isSeed: false)];
        foreach (var worker in workers)
            worker.Options.AddRange(["--join", seed.Address, "--workers-only", "--allow-programs"]);
        await cluster.StartAll();

        // The sick worker fails once a point is known to work, and the well one then waits until it has been set aside.
        folder.Write(
            "sim.sh",
            $$"""
            cd {{folder.Path}}
            [ $PPID != {{workers[
                0
            ].Process.Id}} ] || { until [ -s log ]; do sleep 0.05; done; echo "libsolver.so is missing" >&2; exit 127; }
            while [ -e hold ] && [ $(wc -l < log) -ge 3 ]; do sleep 0.05; done
            [ ! -e down ] || { echo "no licence" >&2; exit 1; }
            [ ! -e bug ] || case $1 in -*) echo diverged >&2; exit 3 ;; esac
            sleep 0.01; echo $1 >> log; echo $1
            """
        );
        folder.Write(
            "study.yaml",
            "{problem: {command: [sh, sim.sh, '{x}'], variables: {x: [-1, 3]}}, algorithm: {use: random, particles: 20}, stop: {evaluations: 40}}"
        );
        Array.ForEach(["log", "hold", "bug"], name => folder.Write(name, ""));
        string[] run = ["run", "study.yaml", "--json", "--cluster", cluster.Urls];
        using var client = DunlinProcess.Start(folder.Path, run);
        await cluster.Until("the sick worker is set aside", () =>
            client.Printed.Contains($"Setting {workers[0].Address} aside", StringComparison.Ordinal)
        );
        await cluster.Until("the folder can be exported", async () =>
            (
                await DunlinProcess.Run(folder.Path, "export", "results/study", "--format", "evaluations")
            ).Output.Contains(workers[1].Address, StringComparison.Ordinal)
        );

        folder.Write("down", "");
        File.Delete(folder["hold"]);
        var paused = await client.Ended();
        Assert.Equal(1, paused.ExitCode);
        Assert.Contains("libsolver.so is missing", paused.Errors);
        Assert.Contains("no licence", paused.Errors);
        File.Delete(folder["down"]);
        Assert.Equal(await Results("run", "study.yaml", "--json", "--out", "failing"), await Results(run));

        File.Delete(folder["bug"]);
        Assert.Equal(
            await Results("run", "study.yaml", "--json", "--out", "mended"),
            await Results([.. run, "--retry-failed"])
        );
        var exported = await DunlinProcess.Run(
            folder.Path,
            "export",
            "study",
            "--cluster",
            cluster.Urls,
            "--format",
            "evaluations"
        );
        Assert.Equal(41, exported.Succeeded().Count('\n'));

        async Task<string> Results(params string[] command) =>
            (await DunlinProcess.Run(folder.Path, command)).Json()["results"]!.ToJsonString();
    }

    [SkippableFact]
    public async Task Losing_a_worker_and_then_the_swarms_member_repeats_at_most_their_slots()
    {
        var python = Tools.Find("python3", "python3", "/usr/bin");
        await using var cluster = new ProcessCluster(output);
        var (folder, seed) = (cluster.Folder, (await cluster.Form(seeds: 1, nodes: 0, allowsPrograms: false))[0]);
        var (log, gate) = (folder.Write("log", ""), folder.Write("gate", "30"));
        folder.Write("simulator.py", Simulator);
        folder.Write(
            "study.yaml",
            $$$"""
            problem: {command: [{{{python}}}, simulator.py, {{{log}}}, {{{gate}}}], mode: stream, variables: {x: [-5, 5], y: [-5, 5]}}
            algorithm: {use: pso-cfa, particles: 20, update: pipelined}
            stop: {iterations: 4}
            """
        );
        var refused = await DunlinProcess.Run(folder.Path, "run", "study.yaml", "--cluster", cluster.Urls);
        Assert.Contains("--allow-programs", refused.Errors);
        Assert.Empty(File.ReadAllLines(log));

        Member[] workers = [cluster.Add(isSeed: false), cluster.Add(isSeed: false), cluster.Add(isSeed: false)];
        foreach (var worker in workers)
            worker.Options.AddRange(["--join", seed.Address, "--workers-only", "--allow-programs"]);
        await cluster.StartAll();
        using var client = DunlinProcess.Start(
            folder.Path,
            "run",
            "study.yaml",
            "--cluster",
            cluster.Urls,
            "--json",
            "--out",
            "cluster"
        );
        await Simulated(30);
        workers[0].Kill();
        folder.Write("gate", "70");
        await Simulated(70);
        seed.Kill();
        folder.Write("gate", "1000000");
        seed.Start();
        var results = (await client.Ended()).Json()["results"]!.ToJsonString();

        var points = File.ReadAllLines(log);
        Assert.InRange(points.Length - points.Distinct().Count(), 0, workers.Length);
        Assert.Equal(
            (await DunlinProcess.Run(folder.Path, "run", "study.yaml", "--json")).Json()["results"]!.ToJsonString(),
            results
        );
        var exported = (
            await DunlinProcess.Run(folder.Path, "export", "cluster", "--format", "evaluations")
        ).Succeeded();
        Assert.Equal(
            points.Distinct().Count(),
            exported
                .Split('\n')
                .Count(row => workers.Any(worker => row.Contains(worker.Address, StringComparison.Ordinal)))
        );

        // Under another name the algorithm makes another study, which inherits the trial with its evaluations.
        folder.Write(
            "study.yaml",
            File.ReadAllText(folder["study.yaml"]).Replace("use: pso-cfa", "use: pso-cfa, name: renamed")
        );
        var heir = (await DunlinProcess.Run(folder.Path, "run", "study.yaml", "--cluster", cluster.Urls, "--detach"))
            .Succeeded()
            .Trim();
        var rows = await cluster.Store.Query(
            $"SELECT count(*) FROM evaluation e JOIN trial t ON t.id = e.trial GROUP BY t.study = '{heir}'"
        );
        Assert.Matches(@"^(\d+)\n\1\n$", rows);
        Assert.Equal("finished", (string?)(await cluster.Get($"api/studies/{heir}/status"))!["state"]);

        // A slow model goes to the idle workers too.
        folder.Write(
            "grid.yaml",
            "{problem: {builtin: secure-power-flow, case: new-england-39}, algorithm: hpsowm, stop: {iterations: 40}}"
        );
        Assert.Equal(
            (await DunlinProcess.Run(folder.Path, "run", "grid.yaml", "--json", "--out", "grid-here")).Succeeded(),
            (await DunlinProcess.Run(folder.Path, "run", "grid.yaml", "--json", "--cluster", cluster.Urls)).Succeeded()
        );

        Task Simulated(int count) =>
            cluster.Until($"{count} points are simulated", () => File.ReadAllLines(log).Length >= count);
    }
}
