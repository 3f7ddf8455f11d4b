using static Dunlin.Cli.Tests.QueuedStudy;

namespace Dunlin.Cli.Tests;

/// <summary>Trouble with the queue or its nodes is never the fault of a point.</summary>
public class QueueTroubleTests
{
    // A solver that is told to stop may print how far it has come, and exit with 0.
    private const string GivesUpWithANumber = "trap 'echo -777; exit 0' TERM";

    [SkippableFact]
    public async Task A_job_that_is_cancelled_or_loses_its_node_is_submitted_again()
    {
        await using var study = await StartAsync($"{GivesUpWithANumber}\n{Gate}");
        var run = study.Run();
        await study.UntilStarted();
        await study.Slurm.Run("scancel", "1");
        string[] update = ["update", $"nodename={LoopbackSlurm.Node}"];
        await study.Slurm.Run("scontrol", [.. update, "state=down", "reason=test"]);
        await study.Slurm.Run("scontrol", [.. update, "state=resume"]);
        await study.UntilStarted(2 * Particles);
        study.OpenGate();
        await study.AssertUndisturbed(run);
        Assert.Equal(["CANCELLED", "NODE_FAIL", "NODE_FAIL"], (await study.Slurm.States())[..Particles]);
        Assert.Equal(2 * Particles, study.Started.Length);
    }

    [SkippableFact]
    public async Task A_job_that_ends_early_in_the_grace_time_of_a_preemption_is_submitted_again()
    {
        await using var study = await StartAsync("[ -e $HERE/open ] || exec srun --mpi=none sh $HERE/step.sh $HERE");
        study.Folder.Write("step.sh", $"HERE=$1\n{GivesUpWithANumber}\necho $$ >> $HERE/steps\nsleep 600 & wait\n");
        study.Write("{use: slurm, options: --partition=graceful}");

        // One job is forgotten as soon as it ends, as it would be while Dunlin is down.
        study.Wrap("squeue", "jobs=$($REAL \"$@\") && echo \"$jobs\" | sed '/^1|COMPLETED/d'");
        var run = study.Run();
        await Processes.Noted(study.Folder["steps"], Particles);
        study.OpenGate();
        await study.Slurm.Run("sbatch", "--partition=urgent", $"--ntasks={LoopbackSlurm.Processors}", "--wrap=true");
        await study.AssertUndisturbed(run);
        Assert.Equal(2 * Particles, study.Started.Length);
    }

    [SkippableFact]
    public async Task A_submit_limit_and_a_submission_without_an_answer_repeat_no_job()
    {
        await using var study = await StartAsync();
        study.Wrap(
            "sbatch",
            """
            if mkdir $HERE/unanswered 2>/dev/null; then
              $REAL "$@" >/dev/null
              echo 'sbatch: error: Batch job submission failed: Socket timed out on send/recv operation' >&2
            elif mkdir $HERE/limited 2>/dev/null; then
              echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2
              echo 'sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit)' >&2
            else
              exec $REAL "$@"
            fi
            exit 1
            """
        );
        var run = study.Run();
        await study.AssertUndisturbed(run);
        Assert.Contains("QOSMaxSubmitJobPerUserLimit", run.Printed);
        Assert.Equal(Enumerable.Repeat("COMPLETED", Particles), await study.Slurm.States());
    }

    [SkippableFact]
    public async Task A_job_that_ends_in_time_while_the_controller_is_silent_has_not_timed_out()
    {
        await using var study = await StartAsync(Gate);

        // A controller that comes back after the time limit of such a job lists it so. A real one takes minutes to do that.
        study.Wrap(
            "squeue",
            """
            [ ! -e $HERE/open ] || exec sh -c '"$0" "$@" | sed s/COMPLETED/TIMEOUT/' $REAL "$@"
            echo 'slurm_load_jobs error: Unable to contact slurm controller (connect failure)' >&2
            exit 1
            """
        );
        var run = study.Run();
        await Processes.Until(() => run.Printed.Contains("the queue does not answer"), "the silence is not shown");
        study.OpenGate();
        await study.AssertUndisturbed(run);
        Assert.Equal(Particles, study.Started.Length);
    }
}
