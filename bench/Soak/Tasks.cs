namespace Dunlin.Soak;

internal static class Tasks
{
    /// <summary>Waits for all, but throws as soon as one fails, as the others may never end.</summary>
    public static async Task AllOrFirstFailure(IEnumerable<Task> tasks)
    {
        await foreach (var task in Task.WhenEach(tasks))
            await task;
    }
}
