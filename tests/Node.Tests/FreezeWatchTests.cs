namespace Dunlin.Node.Tests;

public class FreezeWatchTests
{
    private readonly Clock _clock = new();
    private readonly FreezeWatch _watch;

    public FreezeWatchTests() => _watch = new(_clock);

    [Fact]
    public void One_machine_has_no_beat_and_no_doubt()
    {
        _clock.Pass(seconds: 3600);
        Assert.False(_watch.IsInDoubt);
    }

    [Fact]
    public void A_busy_member_is_not_taken_for_a_frozen_one()
    {
        _watch.Beat([0, 0]);
        _clock.Pass(seconds: 3);
        Assert.False(_watch.IsInDoubt);
        _watch.Beat([0, 0]);
        Assert.Equal(0, _watch.Freezes);
    }

    [Fact]
    public void The_doubt_lasts_from_waking_until_all_others_have_heard_of_the_freeze()
    {
        _watch.Beat([0, 0]);
        _clock.Pass(seconds: 20);
        Assert.True(_watch.IsInDoubt);

        // These were sent before the freeze, and have waited in the socket.
        _watch.Beat([0, 0]);
        Assert.True(_watch.IsInDoubt);
        _watch.Beat([1, 0]);
        Assert.True(_watch.IsInDoubt);
        _watch.Beat([1, 1]);
        Assert.False(_watch.IsInDoubt);

        // A member that has just joined has heard nothing yet.
        _watch.Beat([1, 1, 0]);
        Assert.False(_watch.IsInDoubt);
    }

    [Fact]
    public void The_only_member_goes_on_at_its_next_beat()
    {
        _watch.Beat([]);
        _clock.Pass(seconds: 20);
        _watch.Beat([]);
        Assert.False(_watch.IsInDoubt);
    }

    private sealed class Clock : TimeProvider
    {
        private DateTimeOffset _now = DateTimeOffset.UnixEpoch;

        public override DateTimeOffset GetUtcNow() => _now;

        public void Pass(int seconds) => _now = _now.AddSeconds(seconds);
    }
}
