using System.Diagnostics;

namespace Dunlin.Cluster.Tests;

internal static class Wait
{
    // Only there so that a hang fails the test: no test asserts how long anything takes.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static TimeSpan Interval { get; } = TimeSpan.FromMilliseconds(250);

    public static Task Until(string what, Func<bool> holds) => Until(what, () => Task.FromResult(holds()));

    public static async Task<T> For<T>(string what, Func<Task<T?>> ask)
        where T : class
    {
        T? answer = null;
        await Until(what, async () => (answer = await ask()) is not null);
        return answer!;
    }

    public static async Task Until(string what, Func<Task<bool>> holds)
    {
        for (var clock = Stopwatch.StartNew(); !await holds(); await Task.Delay(Interval))
            Assert.True(clock.Elapsed < Patience, $"gave up waiting until {what}");
    }
}
