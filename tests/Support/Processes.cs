namespace Dunlin.Tests;

/// <summary>Follows the processes that a test's simulator has noted in a file, an id on each line.</summary>
internal static class Processes
{
    public static async Task<string[]> Noted(string path, int count)
    {
        await Until(
            () => File.Exists(path) && File.ReadAllText(path).Count('\n') >= count,
            "the programs did not start"
        );
        return await File.ReadAllLinesAsync(path);
    }

    public static Task Gone(string[] ids) => Until(() => !ids.Any(IsAlive), "a program lives on");

    public static async Task Until(Func<bool> holds, string otherwise)
    {
        for (var tries = 0; !holds(); tries++)
        {
            Assert.True(tries < 3000, otherwise);
            await Task.Delay(20);
        }
    }

    private static bool IsAlive(string id)
    {
        try
        {
            return !File.ReadAllText($"/proc/{id}/stat").Contains(") Z ", StringComparison.Ordinal);
        }
        catch (IOException)
        {
            return false;
        }
    }
}
