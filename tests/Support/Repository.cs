namespace Dunlin.Tests;

/// <summary>Finds files of the checkout, and third-party data that is kept beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    /// <summary>A third-party file that the project may not contain. Skips the test where it is absent.</summary>
    public static string Outside(string relative)
    {
        var folder = Environment.GetEnvironmentVariable("DUNLIN_OUTSIDE_DATA")
            ?? Path.Combine(Root, "..", "shared", "outside");
        var path = Path.GetFullPath(Path.Combine(folder, relative));
        Skip.IfNot(Path.Exists(path), $"third-party data {relative} is absent; set DUNLIN_OUTSIDE_DATA to its folder");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Cluster.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        return folder.FullName;
    }
}
