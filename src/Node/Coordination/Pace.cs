namespace Dunlin.Node;

/// <summary>Estimates the time left from the progress since the study last began to run.</summary>
internal sealed class Pace
{
    private (TimeSpan Time, double Progress)? _origin;

    public void Reset() => _origin = null;

    public double? SecondsLeft(TimeSpan now, double progress, double total)
    {
        var (time, first) = _origin ??= (now, progress);
        var seconds = (now - time).TotalSeconds;
        return seconds >= 1 && progress > first ? seconds * (total - progress) / (progress - first) : null;
    }
}
