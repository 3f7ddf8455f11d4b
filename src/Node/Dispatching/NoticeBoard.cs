using Dunlin.Messages;
using Dunlin.Problems;

namespace Dunlin.Node;

/// <summary>Words what a dispatcher tells the user, and sends it to the studies that use the simulator.</summary>
internal sealed class NoticeBoard(IPost post, Pulses pulses)
{
    private const int MostSymptoms = 5;
    private const int MostLines = 5;
    private const int MostLineLength = 300;

    // A notice may be lost, so it is repeated for a while.
    private const int RepeatedFor = 5 * Pulses.Second;

    private readonly List<(Notice Notice, long PostedAt)> _recent = [];
    private readonly HashSet<string> _symptoms = [];
    private readonly HashSet<string> _said = [];
    private readonly HashSet<string> _studies = [];
    private bool _hasNews;

    /// <summary>A failure's reason, and below it the program's own last words.</summary>
    public static string Explain(Evaluation failure)
    {
        var lines = failure.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var words = lines.TakeLast(MostLines).Select(line => $"\n  {string.Concat(line.TakeLast(MostLineLength))}");
        return lines.Length == 0 ? failure.Failure : $"{failure.Failure}. It printed:{string.Concat(words)}";
    }

    /// <summary>Tells of the first failure of each kind.</summary>
    public void Failed(ProvisionalFailure failure)
    {
        if (_symptoms.Count >= MostSymptoms || !_symptoms.Add(failure.Symptom))
            return;
        var problem = UserText.Quote(failure.Lease.Held.Trial.Problem);
        Post(
            $"An evaluation of {problem} failed on {failure.Machine.Member.Address}: {Explain(failure.Attempt.Evaluation)}"
        );
    }

    public void Deferred(Machine machine, Evaluation deferral)
    {
        if (_said.Add(nameof(Deferred)))
            Post(
                $"An evaluation is put off on {machine.Member.Address}, and will be tried again until it runs: {Explain(deferral)}"
            );
    }

    public void SetAside(Machine machine)
    {
        var fault = machine.Health.Fault!;
        var why = fault.IsRefusal ? "the program cannot run there" : "points that are known to work fail there";
        Post($"Setting {machine.Member.Address} aside, as {why}; its failures do not count: {fault.Cause}");
    }

    public void Recovered(Machine machine) => Post($"The simulator works again on {machine.Member.Address}.");

    public void PostOnce(string text)
    {
        if (_said.Add(text))
            Post(text);
    }

    /// <summary>Lets a study that is new here be told what others were.</summary>
    public void Greet(string study)
    {
        if (!_studies.Add(study))
            return;
        _symptoms.Clear();
        _said.Clear();
    }

    /// <summary>Lets the next run of a study be told what earlier ones were.</summary>
    public void Reset()
    {
        _studies.Clear();
        _recent.Clear();
    }

    public void SendNews(IEnumerable<string> studies)
    {
        if (_hasNews)
            SendRecent(studies);
    }

    public void SendRecent(IEnumerable<string> studies)
    {
        _hasNews = false;
        _recent.RemoveAll(recent => pulses.Since(recent.PostedAt) > RepeatedFor);
        if (_recent.Count == 0)
            return;
        foreach (var study in studies.Distinct())
            post.Send(new PostNotices { Study = study, Notices = { _recent.Select(recent => recent.Notice) } });
    }

    private void Post(string text)
    {
        _recent.Add((Notices.Now(text), pulses.Now));
        _hasNews = true;
    }
}
