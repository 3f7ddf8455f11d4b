using System.Collections;

namespace Dunlin.Node;

/// <summary>
/// The trials of one pairing that are neither done nor under way, and how long one takes. Where a trial has several
/// islands, each counts as a trial here.
/// </summary>
internal sealed class TrialQueue
{
    // Long enough to dwarf a job's messages and journal write, and short enough to end before a checkpoint is due.
    private const double JobSeconds = 1.5;
    private const int MostTrialsInJob = 2000;
    private readonly BitArray _taken;
    private int _first = 1;
    private double? _secondsEach;

    public TrialQueue(int trials, Func<int, bool> isDone)
    {
        _taken = new(trials + 1);
        Waiting = trials;
        for (var trial = 1; trial <= trials; trial++)
        {
            if (isDone(trial))
                Take(trial);
        }
    }

    public int Waiting { get; private set; }

    /// <summary>Takes the next run of trials. Jobs shrink towards the end, so that all slots finish together.</summary>
    public (int First, int Count) TakeJob(int slots)
    {
        while (_taken[_first])
            _first++;
        var wanted = Math.Min(JobSeconds / (_secondsEach ?? JobSeconds), Math.Min(MostTrialsInJob, Waiting / slots));
        var count = 0;
        do
        {
            Take(_first + count++);
        } while (count + 1 <= wanted && IsWaiting(_first + count));
        return (_first, count);
    }

    public bool IsWaiting(int trial) => trial > 0 && trial < _taken.Length && !_taken[trial];

    public void Take(int trial)
    {
        if (!IsWaiting(trial))
            return;
        _taken[trial] = true;
        Waiting--;
    }

    public void PutBack(int trial)
    {
        if (trial >= _taken.Length || !_taken[trial])
            return;
        _taken[trial] = false;
        _first = Math.Min(_first, trial);
        Waiting++;
    }

    public void Measure(int trials, double seconds) => _secondsEach = Math.Max(1e-6, seconds / trials);
}
