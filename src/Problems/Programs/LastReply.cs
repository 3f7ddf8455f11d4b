using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Keeps the line that is a <c>once</c> program's reply so far: the last one, or the last that <c>read</c> matches.</summary>
internal sealed class LastReply(ProgramProblem problem)
{
    private volatile string? _line;
    private volatile bool _hasPrinted;
    private volatile bool _endsTooLong;

    /// <summary>Takes a line, or null for one that is too long. Without <c>read</c>, only the last is ever parsed.</summary>
    public void Hear(string? line)
    {
        _hasPrinted = true;
        _endsTooLong = line is null;
        if (Counts(line))
            _line = line;
    }

    /// <summary>The line that holds the reply, given the text that follows the last line end.</summary>
    public string? Line(string? unfinished) => unfinished is not null && Counts(unfinished) ? unfinished : _line;

    public Outcome Outcome(string? unfinished)
    {
        if (Line(unfinished) is { } line && problem.ReplyIn(line) is { } reply)
            return reply;
        if (_endsTooLong && unfinished is null)
            return Reply.TooLong;
        return Engine.Outcome.Failed(
            _hasPrinted || unfinished is not null
                ? "'read' matches no line that the program printed"
                : "the program printed no reply"
        );
    }

    private bool Counts(string? line) => problem.Call.Read is null || problem.ReplyIn(line) is not null;
}
