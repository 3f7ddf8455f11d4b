using static Dunlin.Cli.Tests.QueuedStudy;

namespace Dunlin.Cli.Tests;

/// <summary>What becomes of the jobs when Dunlin stops.</summary>
public class QueueCrashTests
{
    [SkippableFact]
    public async Task Jobs_are_found_again_without_their_ids_and_after_slurm_has_forgotten_them()
    {
        await using var study = await StartAsync(Gate);

        // The last submission works, but Dunlin never hears its id.
        study.Wrap("sbatch", $"id=$($REAL \"$@\")\n[ $id = {Particles} ] || exec echo $id\n{Gate}");
        var first = study.Run();
        await study.UntilStarted();
        first.Kill();
        study.OpenGate();
        await study.Slurm.UntilEmpty();
        study.Slurm.StopController();
        study.Slurm.StartController(forgetsJobs: true);
        Assert.Empty(await study.Slurm.States());

        await study.AssertUndisturbed(study.Run());
        Assert.Empty(await study.Slurm.States());
        Assert.All(await study.Recorded.Export(), row => Assert.Equal(System.Net.Dns.GetHostName(), row["node"]));
    }

    [SkippableFact]
    public async Task Sigterm_leaves_the_jobs_but_a_fresh_start_and_ctrl_c_cancel_them()
    {
        await using var study = await StartAsync(Gate);
        var first = study.Run();
        await study.UntilStarted();
        first.Signal("TERM");
        Assert.Contains("3 jobs stay in the queue", (await first.Ended()).Errors);
        Assert.Equal(Enumerable.Repeat("RUNNING", Particles), await study.Slurm.States());

        var fresh = study.Run("--fresh");
        await study.UntilStarted(2 * Particles);
        fresh.Signal("INT");
        await fresh.Ended();
        Assert.Equal(Enumerable.Repeat("CANCELLED", 2 * Particles), await study.Slurm.States());
        Assert.False(Directory.Exists(study.Folder["out/jobs"]));
    }

    [SkippableFact]
    public async Task A_refusal_does_not_cost_the_jobs_that_are_running()
    {
        await using var study = await StartAsync(Gate);
        study.Write("{use: slurm, most: 2}");
        var first = study.Run();
        await study.UntilStarted(2);
        first.Kill();

        study.Write("{use: slurm, options: --partition=absent}");
        var second = study.Run();
        await Processes.Until(() => second.Printed.Contains("Invalid partition"), "the refusal is not shown");
        study.OpenGate();
        Assert.Equal(1, (await second.Ended()).ExitCode);
        Assert.Equal(["COMPLETED", "COMPLETED"], await study.Slurm.States());
        Assert.Equal(2, (await study.Recorded.Export()).Count);
    }

    [SkippableFact]
    public async Task A_member_takes_its_jobs_over_after_a_crash_and_cancels_them_with_the_study()
    {
        await using var study = await StartAsync($"[ $SLURM_JOB_ID = 1 ] || sleep 600\n{Gate}");
        var api = $"127.0.0.1:{LoopbackSlurm.FreePort()}";
        var listen = $"127.0.0.1:{LoopbackSlurm.FreePort()}";
        async Task<DunlinProcess> StartSeed(string health)
        {
            var seed = study.Dunlin(
                "seed",
                "--http",
                api,
                "--listen",
                listen,
                "--allow-programs",
                "--health-file",
                health
            );
            await Processes.Until(() => File.Exists(study.Folder[health]), "the seed did not start");
            return seed;
        }

        Task<Ending> Ask(params string[] arguments) =>
            study.Dunlin([.. arguments, "--cluster", $"http://{api}"]).Ended();
        int Folders() =>
            Directory.GetDirectories(Directory.GetDirectories(study.Folder[".dunlin/jobs"]).Single()).Length;

        var first = await StartSeed("first");
        (await Ask("run", "study.yaml", "--detach")).Succeeded();
        await study.UntilStarted();
        first.Kill();
        study.OpenGate();
        await StartSeed("second");
        await Processes.Until(() => Folders() == Particles - 1, "the job that has ended is not taken over");

        (await Ask("cancel", "study.yaml")).Succeeded();
        await Processes.Until(() => Folders() == 0, "the folders of the cancelled jobs stay");
        Assert.Equal(["COMPLETED", "CANCELLED", "CANCELLED"], await study.Slurm.States());
    }
}
