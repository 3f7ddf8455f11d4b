using static Dunlin.Cli.Tests.QueuedStudy;

namespace Dunlin.Cli.Tests;

/// <summary>What a program can do in a slot, it can do in a job.</summary>
public class QueueTests
{
    [SkippableFact]
    public async Task Jobs_take_no_slot_stay_within_most_and_change_no_result()
    {
        await using var study = await StartAsync(Gate);
        study.Wrap("sbatch", $"$REAL \"$@\" && {study.Slurm.PathOf("squeue")} --noheader | wc -l >> $HERE/lengths");
        study.Wrap("squeue", "date +%s >> $HERE/listings\nexec $REAL \"$@\"");
        study.Write("{use: slurm, most: 4, options: ['--comment=$(touch x); a b']}", study: "trials: 2");
        var run = study.Run();
        await study.UntilStarted(4);
        var comments = await study.Slurm.Run("squeue", "--noheader", "--format=%k");
        Assert.Equal(Enumerable.Repeat("$(touch x); a b", 4), comments);
        study.OpenGate();
        await study.AssertUndisturbed(run);
        Assert.Equal(4, File.ReadLines(study.Folder["lengths"]).Max(RecordedStudy.Number));

        // However many jobs there are, no two listings come in the same second.
        var listings = File.ReadAllLines(study.Folder["listings"]);
        Assert.Equal(listings.Distinct(), listings);
    }

    [SkippableFact]
    public async Task A_job_has_its_seed_its_retries_its_outputs_and_a_folder_that_is_kept()
    {
        await using var study = await StartAsync(
            """
            [ -n "$DUNLIN_SEED" ] || exit 9
            mkdir $HERE/first$1 2>/dev/null && exit 1
            echo "mass = $1" > result.txt
            """
        );

        // Slurm would read %j as the job's id.
        study.Write(
            $"{{use: slurm, folder: '{study.Folder["100%j shared"]}'}}",
            "noisy: true\n  retries: 1\n  keep: all\n  outputs: {mass: {file: result.txt, read: 'mass = (\\S+)'}}"
        );
        var ending = await study.Dunlin("eval", "study.yaml", "--at", "[0.5, 2]", "--json", "--keep", "kept").Ended();
        Assert.Equal(4.25, (double)ending.Json()["value"]!);
        Assert.Equal(0.5, (double)ending.Json()["outputs"]!["mass"]!);
        Assert.Equal(2, study.Started.Length);
        Assert.Single(Directory.GetFiles(study.Folder["kept"], "result.txt", SearchOption.AllDirectories));
        Assert.Empty(Directory.GetFileSystemEntries(study.Folder["100%j shared"]));
    }

    [SkippableFact]
    public async Task A_timeout_asks_the_program_to_end_and_then_kills_it()
    {
        await using var study = await StartAsync($"trap 'touch $HERE/asked' TERM\n{Gate}");
        study.Write(problem: "timeout: 2.5s");
        var ending = await study.Dunlin("eval", "study.yaml", "--at", "[0, 0]").Ended();
        Assert.Equal(1, ending.ExitCode);
        Assert.Contains("the program timed out after 2.5 s", ending.Errors);
        Assert.True(File.Exists(study.Folder["asked"]));
        Assert.Single(study.Started);
    }

    [SkippableFact]
    public async Task A_crash_has_the_reason_that_it_has_in_a_slot()
    {
        await using var study = await StartAsync("[ $1 = 0 ] && kill -s SEGV $$; exit 139");
        var crash = study.Dunlin("eval", "study.yaml", "--at", "[0, 0]");
        var exit = study.Dunlin("eval", "study.yaml", "--at", "[1, 0]");
        Assert.Contains("this point: the program crashed with a segmentation fault", (await crash.Ended()).Errors);
        Assert.Contains("this point: the program ended with exit code 139", (await exit.Ended()).Errors);
    }

    [SkippableFact]
    public async Task A_refusal_ends_the_study_with_the_words_of_sbatch()
    {
        await using var study = await StartAsync();
        study.Write("{use: slurm, options: --partition=absent}");
        var ending = await study.Run().Ended();
        Assert.Equal(1, ending.ExitCode);
        Assert.Contains("invalid partition specified: absent", ending.Errors);
        Assert.False(Directory.Exists(study.Folder["out/jobs"]));
    }
}
