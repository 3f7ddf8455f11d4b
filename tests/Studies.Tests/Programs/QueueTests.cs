using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

/// <summary>The parts of a queue that need no Slurm.</summary>
public class QueueTests
{
    [Theory]
    [InlineData("--time=90", 90)]
    [InlineData("--time=1:01", 2)]
    [InlineData("--time=2:30:00", 150)]
    [InlineData("--time=1-2", 1560)]
    [InlineData("--time=1-2:03", 1563)]
    [InlineData("--time=1-2:03:04", 1564)]
    [InlineData("-t5", 5)]
    [InlineData("-t 5", 5)]
    [InlineData("--time=9 --time 5", 5)]
    [InlineData("--time=0", null)]
    [InlineData("--time=UNLIMITED", null)]
    [InlineData("--time-min=5 --tmp=5", null)]
    [InlineData("--time", null)]
    public void A_time_limit_is_read_as_slurm_reads_it(string options, int? minutes) =>
        Assert.Equal(minutes, new Slurm().TimeLimitIn(options.Split(' '))?.TotalMinutes);

    [Theory]
    [InlineData("1h", 600)]
    [InlineData("90s", 90)]
    public void The_shorter_of_the_time_limit_and_the_timeout_counts(string timeout, int seconds) =>
        Assert.Equal(seconds, Call($"{{use: slurm, options: --time=10}}, timeout: {timeout}").Timeout.TotalSeconds);

    [Theory]
    [InlineData("pbs", "slurm")]
    [InlineData("{most: 3}", "use")]
    [InlineData("{use: slurm, most: 0}", "most")]
    [InlineData("{use: slurm, folder: jobs}", "an absolute path")]
    [InlineData("{use: slurm, options: [partition=short]}", "an option such as")]
    [InlineData("{use: slurm, options: ['-p short']}", "each item is one argument")]
    [InlineData("{use: slurm, options: [--array=1-4]}", "could not follow the job")]
    [InlineData("{use: slurm, options: [-D/tmp]}", "could not follow the job")]
    [InlineData("{use: slurm, options: [--chd=/tmp]}", "could not follow the job")]
    [InlineData("{use: slurm, options: [--quiet]}", "could not follow the job")]
    [InlineData("{use: slurm, options: [--requeue]}", "could not follow the job")]
    [InlineData("{use: slurm, options: [--output=log]}", "use 'keep'")]
    [InlineData("{use: slurm, options: [-e, log]}", "use 'keep'")]
    [InlineData("slurm, mode: stream", "remove 'queue'")]
    public void What_cannot_work_is_refused(string queue, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Call(queue)).Reason);

    [Fact]
    public void Other_options_are_kept_as_they_are()
    {
        var queue = Call("{use: slurm, options: [-p, short, --wait-all-nodes=1, --exclusive, '--comment=a b']}").Queue!;
        Assert.Equal(["-p", "short", "--wait-all-nodes=1", "--exclusive", "--comment=a b"], queue.Options);
    }

    [Theory]
    [InlineData("Unable to contact slurm controller (connect failure)", true)]
    [InlineData("Resource temporarily unavailable", true)]
    [InlineData("AssocMaxSubmitJobLimit\nJob violates accounting/QOS policy (job submit limit, user's size)", true)]
    [InlineData("QOSMaxWallDurationPerJobLimit\nJob violates accounting/QOS policy (job submit limit)", false)]
    [InlineData("Invalid partition name specified", false)]
    public void Only_some_refusals_pass_by_themselves(string errors, bool isPassing) =>
        Assert.Equal(isPassing, Slurm.IsPassing(errors));

    [Theory]
    [InlineData("COMPLETING|None|N/A", nameof(JobState.Active))]
    [InlineData("SUSPENDED|None|N/A", nameof(JobState.Active))]
    [InlineData("RUNNING|None|2026-01-02T03:04:05", nameof(JobState.Active))]
    [InlineData("COMPLETED|None|2026-01-02T03:04:05", nameof(JobState.Lost))]
    [InlineData("COMPLETED|None|N/A", nameof(JobState.Completed))]
    [InlineData("NODE_FAIL|NodeDown|N/A", nameof(JobState.Lost))]
    [InlineData("TIMEOUT|TimeLimit|N/A", nameof(JobState.TimedOut))]
    [InlineData("OUT_OF_MEMORY|OutOfMemory|N/A", nameof(JobState.OutOfMemory))]
    public void A_line_of_squeue_gives_the_state_and_the_folder(string columns, string state)
    {
        var job = Slurm.StatusIn($"7|{columns}|/a|b c")!;
        Assert.Equal(state, $"{job.State}");
        Assert.Equal("/a|b c", job.Folder);
    }

    [Theory]
    [InlineData("*** JOB 7 ON n1 CANCELLED AT 2026-01-02T03:04:05 DUE TO TIME LIMIT ***", nameof(JobState.TimedOut))]
    [InlineData("*** JOB 7 ON n1 CANCELLED AT 2026-01-02T03:04:05 DUE TO PREEMPTION ***", nameof(JobState.Lost))]
    [InlineData("Detected 1 oom-kill event(s) in StepId=7.batch.", nameof(JobState.OutOfMemory))]
    [InlineData("", "")]
    public void The_log_tells_how_a_forgotten_job_was_ended(string log, string state) =>
        Assert.Equal(state, $"{new Slurm().EndIn(log)}");

    [Fact]
    public void An_id_that_is_given_out_again_does_not_lead_to_another_evaluations_job()
    {
        var folder = new JobFolder("/jobs/a/0123456789abcdef");
        var moved = new JobStatus("1", "/scratch", JobState.Active, "RUNNING");
        var other = new JobStatus("2", "/jobs/b/fedcba9876543210", JobState.TimedOut, "TIMEOUT");
        var listing = new JobListing([moved, other]);
        Assert.Equal([moved], listing.OfOrUnderId(folder, "1"));
        Assert.Empty(listing.OfOrUnderId(folder, "2"));
    }

    private static ProgramCall Call(string queue)
    {
        var study = StudyText.Read($"problem: {{command: [sim], variables: {{x: [0, 1]}}, queue: {queue}}}");
        return ((ProgramProblem)study.Pairings[0].Problem).Call;
    }
}
