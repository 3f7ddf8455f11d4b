using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>What Dakota does before it starts a driver, and after.</summary>
internal sealed record DakotaDriver(DakotaOptions Options, DakotaParameters Parameters, DakotaResults Results)
{
    private const int AbortCode = 255;

    /// <summary>Dakota lets a driver's other exit codes pass.</summary>
    public static bool IsFailure(Exit exit) =>
        exit.WasSignalled || exit.Code == AbortCode || exit == Exit.NotNow || exit == Exit.Lost;

    /// <summary>The text of a results file, or null if it is missing or too long.</summary>
    private static string? TextOf(string path)
    {
        try
        {
            return StudyFiles.ReadAtMost(path, Printout.LongestLine) is { } bytes ? UserText.Decode(bytes) : null;
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    /// <summary>Writes the parameters file, and gives the launch with all that tells the driver of it.</summary>
    public Launch Prepare(Launch launch, SimulationOrder order, ProgramTrace? trace)
    {
        var parameters = Options.ParametersFile(order.Id);
        var results = Options.ResultsFile(order.Id);
        var text = Parameters.Write(order.Point, order.Id);
        File.Delete(Path.Combine(launch.Folder, parameters));
        File.Delete(Path.Combine(launch.Folder, results));
        File.WriteAllText(Path.Combine(launch.Folder, parameters), text);
        trace?.Invoke($"parameters file {parameters}", text);
        var arguments = launch
            .Command.Skip(1)
            .Select(argument => argument.Replace("{PARAMETERS}", parameters).Replace("{RESULTS}", results));
        return launch with
        {
            Command = [launch.Command[0], .. arguments, .. Options.IsVerbatim ? [] : new[] { parameters, results }],
            Settings =
            [
                .. launch.Settings,
                ("DAKOTA_PARAMETERS_FILE", parameters),
                ("DAKOTA_RESULTS_FILE", results),
                ("PATH", SearchPath(launch)),
            ],
        };
    }

    /// <summary>The reply of a driver that has ended, or null if its exit code is to blame for there being none.</summary>
    public Outcome? ReplyIn(string folder, long id, Exit exit, ProgramTrace? trace)
    {
        var path = Path.Combine(folder, Options.ResultsFile(id));
        if (!File.Exists(path))
            return exit.IsClean ? Outcome.Failed("the program wrote no results file") : null;
        if (TextOf(path) is not { } text)
            return Reply.TooLong;
        trace?.Invoke($"results file {Options.ResultsFile(id)}", text);

        // A driver that ended badly may have stopped in the middle of a number.
        var reply = Results.Read(text);
        var mayBeCutShort = !exit.IsClean && reply.Failure is null && text.TrimEnd(' ') is not [.., '\n' or '}'];
        return mayBeCutShort ? null : reply;
    }

    // Dakota puts the working folder and the start folder first. The files of both are in the program's folder here.
    private static string SearchPath(Launch launch)
    {
        var besideDriver = launch
            .Command.Select(word => Path.GetFullPath(word.Length > 0 ? word : ".", launch.Folder))
            .Where(path => path.StartsWith(launch.Folder + Path.DirectorySeparatorChar, StringComparison.Ordinal))
            .Where(File.Exists)
            .Take(1)
            .Select(Path.GetDirectoryName);
        string?[] folders = [".", launch.Folder, .. besideDriver, Environment.GetEnvironmentVariable("PATH")];
        return string.Join(Path.PathSeparator, folders.OfType<string>().Distinct());
    }
}
