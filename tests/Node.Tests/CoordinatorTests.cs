using Akka.Actor;
using Akka.Configuration;
using Akka.TestKit;
using Akka.TestKit.Xunit2;
using Dunlin.Messages;

namespace Dunlin.Node.Tests;

/// <summary>The coordinator's side of the protocol, with a probe in place of the swarms.</summary>
public sealed class CoordinatorTests : TestKit
{
    private static readonly Config Config = ConfigurationFactory.ParseString(
        """
        akka.test.single-expect-default = 60s
        akka.persistence.snapshot-store.plugin = akka.persistence.snapshot-store.inmem
        """
    );

    private readonly NodeServices _node = new(new() { Pulse = TimeSpan.FromMilliseconds(30) });
    private readonly TestProbe _swarms;
    private IActorRef _coordinator;

    public CoordinatorTests()
        : base(Config)
    {
        _node.Swarms = _swarms = CreateTestProbe();
        _node.Roster.Members = [new("a", Slots: 1)];
        _coordinator = Sys.ActorOf(EntityKind.Studies.Props("s", _node));
    }

    [Fact]
    public void A_report_that_arrives_twice_counts_once()
    {
        Submit(trials: 3);
        var job = NextJob();
        Finish(job);
        Finish(job);
        Assert.Equal(1, Status().Done);
    }

    [Fact]
    public void An_acknowledged_trial_survives_the_coordinator_and_is_not_run_again()
    {
        Submit(trials: 2);
        Finish(NextJob());
        Assert.Equal(2, NextJob().Trial);
        Restart();
        Assert.Equal(2, NextJob().Trial);
        Assert.Equal(1, Status().Done);
    }

    [Fact]
    public void Members_get_jobs_by_their_slots_and_a_lost_members_job_moves()
    {
        _node.Roster.Members = [new("a", Slots: 1), new("b", Slots: 2)];
        Submit(trials: 3);
        Job[] jobs = [NextJob(), NextJob(), NextJob()];
        Assert.Equal(["a", "b", "b"], jobs.Select(job => job.NodeId).Order());
        _node.Roster.Members = [new("b", Slots: 2), new("c", Slots: 1)];
        Assert.Equal(jobs.Single(job => job.NodeId == "a").Trial, NextJob(job => job.NodeId == "c").Trial);
    }

    [Fact]
    public void A_second_swarm_on_the_same_trial_is_halted()
    {
        Submit(trials: 1);
        var twin = NextJob().Clone();
        twin.NodeId = "woken";
        _coordinator.Tell(new SwarmReport { Job = twin });
        Assert.Equal(twin, _swarms.FishForMessage<HaltSwarm>(_ => true).Job);
    }

    [Fact]
    public void A_job_that_is_never_heard_of_is_sent_again()
    {
        Submit(trials: 1);
        Assert.Equal(NextJob(), NextJob());
    }

    [Fact]
    public void A_pause_halts_the_swarms_and_outlives_the_coordinator()
    {
        Submit(trials: 2);
        var job = NextJob();
        _coordinator.Tell(new SteerStudy { State = StudyState.Paused });
        Assert.Equal(StudyState.Paused, ExpectMsg<StudyStatus>().State);
        Assert.Equal(job, _swarms.FishForMessage<HaltSwarm>(_ => true).Job);
        Restart();
        Assert.Equal((StudyState.Paused, 0), (Status().State, Status().Swarms));
    }

    [Fact]
    public void A_snapshot_replaces_a_long_journal_and_holds_every_trial()
    {
        Submit(trials: 400);
        for (var trial = 1; trial <= 400; trial++)
            Finish(
                new()
                {
                    Study = "s",
                    Key = "k",
                    Trial = trial,
                    Count = 1,
                    NodeId = "a",
                }
            );
        Restart();
        _coordinator.Tell(new GetTrials { Key = "k" });
        Assert.Equal(Enumerable.Range(1, 400), ExpectMsg<TrialsFinished>().Trials.Select(trial => trial.Trial));
        Assert.Equal(StudyState.Finished, Status().State);

        var snapshots = Akka.Persistence.Persistence.Instance.Apply(Sys).SnapshotStoreFor(null);
        snapshots.Tell(
            new Akka.Persistence.LoadSnapshot(
                "study-s",
                Akka.Persistence.SnapshotSelectionCriteria.Latest,
                long.MaxValue
            )
        );
        Assert.IsType<StudySnapshot>(ExpectMsg<Akka.Persistence.LoadSnapshotResult>().Snapshot.Snapshot);
    }

    [Fact]
    public void The_standings_sum_up_finished_trials_and_keep_the_best_point_of_a_halted_one()
    {
        Submit(trials: 4);
        foreach (var value in new[] { 2.0, 4, 9 })
            Finish(NextJob(job => job.Trial > Status().Done), value);
        var last = NextJob(job => job.Trial == 4);
        _coordinator.Tell(new SteerStudy { State = StudyState.Paused });
        ExpectMsg<StudyStatus>();
        var soFar = new TrialProgress
        {
            Key = "k",
            SoFar = Record(4, value: 1.5),
            Cost = 1.5,
        };
        _coordinator.Tell(
            new SwarmReport
            {
                Job = last,
                Ended = true,
                ProgressSoFar = soFar,
            }
        );
        _swarms.FishForMessage<DismissSwarm>(dismiss => dismiss.Job.Equals(last));

        Restart();
        var status = Status();
        var expected = new PairingStanding
        {
            Trials = 3,
            Feasible = 3,
            Evaluations = 40,
            Best = 1.5,
            X =
            {
                new Coordinate { Variable = "x", Number = -1.5 },
            },
            Mean = 5,
            Std = Math.Sqrt(13),
            Worst = 9,
        };
        Assert.Equal(expected, Assert.Single(status.Standings));
        Assert.Equal(1.5, status.Best);
        _coordinator.Tell(new GetUnfinished());
        Assert.Equal([soFar], ExpectMsg<ProgressNoted>().Trials);
    }

    private static TrialRecord Record(int trial, double value) =>
        new()
        {
            Trial = trial,
            Evaluations = 10,
            Best = new()
            {
                Point = { -value },
                Values = { value },
                Feasible = true,
            },
        };

    private void Submit(int trials)
    {
        _coordinator.Tell(
            new SubmitStudy
            {
                Definition = new()
                {
                    Trials = trials,
                    Pairings = { new PairingPlan { Key = "k" } },
                    Problems = { new ProblemOutline { Variables = { new VariableOutline { Name = "x" } } } },
                },
            }
        );
        Assert.Equal(StudyState.Running, ExpectMsg<StudyStatus>().State);
    }

    private Job NextJob(Func<Job, bool>? wanted = null) =>
        _swarms.FishForMessage<RunSwarm>(run => wanted?.Invoke(run.Job) ?? true).Job;

    private void Finish(Job job, double value = 0)
    {
        _coordinator.Tell(
            new SwarmReport
            {
                Job = job,
                Ended = true,
                Seconds = 100,
                Finished = { Record(job.Trial, value) },
            }
        );
        _swarms.FishForMessage<DismissSwarm>(dismiss => dismiss.Job.Equals(job));
    }

    private StudyStatus Status()
    {
        _coordinator.Tell(new GetStatus());
        return ExpectMsg<StudyStatus>();
    }

    private void Restart()
    {
        Watch(_coordinator);
        Sys.Stop(_coordinator);
        ExpectTerminated(_coordinator);
        _coordinator = Sys.ActorOf(EntityKind.Studies.Props("s", _node));
    }
}
