using System.Diagnostics;

namespace Dunlin.Tests;

/// <summary>Programs of the machine that the tests need.</summary>
internal static class Tools
{
    /// <summary>The path of a program. Where it is absent the test is skipped, but in CI it fails.</summary>
    public static string Find(string name, string package, params IEnumerable<string> folders)
    {
        var path = folders
            .Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator))
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        var isThere = path is not null && OperatingSystem.IsLinux();
        var reason = $"this test needs Linux and {name}; on Debian, run: apt-get install {package}";
        Assert.True(isThere || Environment.GetEnvironmentVariable("CI") != "true", reason);
        Skip.IfNot(isThere, reason);
        return path!;
    }

    public static async Task<Ending> Run(ProcessStartInfo start)
    {
        using var process = DunlinProcess.Start(start);
        return await process.Ended();
    }
}
