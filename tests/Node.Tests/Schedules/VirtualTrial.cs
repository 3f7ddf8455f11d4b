using Dunlin.Messages;
using Dunlin.Studies;

namespace Dunlin.Node.Tests;

/// <summary>Drives a real <see cref="JobRun"/> and <see cref="TrialRequests"/>, as a swarm and its coordinator would.</summary>
internal sealed class VirtualTrial(Job job, Study study, VirtualNetwork network, Random random)
{
    private const int UntilResumed = 20_000;
    private readonly Pairing _pairing = study.Pairings.Single(pairing => pairing.Key == job.Key);
    private Checkpoint? _checkpoint;
    private JobRun? _run;
    private TrialRequests? _requests;
    private int _awaited;

    public Job Job => job;

    public TrialRecord? Result { get; private set; }

    /// <summary>Why it has stopped, each time that its study would have been paused or have failed.</summary>
    public List<string> Stops { get; } = [];

    public void Start()
    {
        _run = new(job, _pairing, _checkpoint, new() { TurnTime = TimeSpan.FromDays(1) });
        _requests = new(job, study, _pairing, noiseKey: 0, (ulong)random.NextInt64(), network);
        TakeTurns();
    }

    /// <summary>It says no farewell, and comes back from its checkpoint.</summary>
    public void Kill()
    {
        if (_requests is not null)
            StartAgainAfter(random.Next(15_000));
    }

    public void Tick() => _requests?.SendHeartbeat();

    public void Receive(EvaluationsReady answer)
    {
        if (_requests?.IsFor(answer) != true)
            return;
        _requests.Receive(answer);
        if (answer.Error.Length > 0)
        {
            Stop(answer.Error);
        }
        else if (_requests.MustRestart)
        {
            _requests.Close(abandon: false);
            StartAgainAfter(0);
        }
        else if (_requests.Ready >= _awaited)
        {
            TakeTurns();
        }
    }

    private void TakeTurns()
    {
        do
        {
            var orders = new Orders(Groups: 1, Save: random.Next(4) == 0, Halt: false)
            {
                Outcomes = _requests!.TakeReady(),
                IsProvisional = _requests.IsProvisional,
            };
            var turn = _run!.Take(orders);
            _checkpoint = turn.Checkpoint ?? _checkpoint;
            _awaited = turn.AwaitedOutcomes;
            if (turn.Report.Ended)
            {
                Result = turn.Report.Finished.Single();
                _requests.Close(abandon: true);
                _requests = null;
            }
            else if (turn.Report.AllFailed.Length > 0)
            {
                Stop(turn.Report.AllFailed);
            }
            else
            {
                _requests.Request(turn.Proposals);
            }
        } while (_requests?.Ready >= _awaited);
    }

    private void Stop(string why)
    {
        Stops.Add(why);
        _requests!.Close(abandon: false);
        StartAgainAfter(UntilResumed);
    }

    private void StartAgainAfter(long milliseconds)
    {
        _requests = null;
        network.After(milliseconds, Start);
    }
}
