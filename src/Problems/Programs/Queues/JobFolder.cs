using System.Globalization;
using System.Security.Cryptography;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>How a job's script says that it ended.</summary>
/// <param name="Word">The program's exit code, the negative of the signal that ended it, or one of the words that are named here.</param>
/// <param name="Time">When.</param>
internal sealed record JobEnd(string Word, DateTimeOffset Time)
{
    public const string Late = "late";
    public const string Missing = "missing";

    public Exit? Exit =>
        int.TryParse(Word, CultureInfo.InvariantCulture, out var code)
            ? new(Math.Max(0, code), Signal: Math.Max(0, -code))
            : null;
}

/// <summary>
/// The folder of one job, on a file system that the compute nodes share. It holds all that is known of the job, so any
/// process can go on from it. It lies in the folder of its evaluation, under a name that is never used again.
/// </summary>
internal sealed class JobFolder(string path)
{
    public const string LogName = "queue.log";

    private const int NameLength = 16;
    private const string ScriptName = "job.sh";
    private const string ReadyName = "ready";
    private const string IdName = "job-id";

    public string Path => path;

    public string Name => System.IO.Path.GetFileName(path);

    public EndedFolder Work => new(this["work"], this["stdout"], this["stderr"]);

    /// <summary>That of the job which has run here, or else of the last that was submitted; null if none is known of.</summary>
    public string? JobId => Words("began") is [var id, _, _] ? id : Words(IdName).FirstOrDefault();

    public bool IsClaimed => Directory.Exists(this["claim"]);

    public string Log => string.Join(' ', Words(LogName));

    public (DateTimeOffset Time, string Node)? Began =>
        Words("began") is [_, var time, var node] ? (TimeOf(time), node) : null;

    // A network file system remembers for a while that a name is missing, but looks again when the folder is listed.
    public JobEnd? End =>
        Listed(path, "end").Length > 0 && Words("end") is [var word, var time] ? new(word, TimeOf(time)) : null;

    /// <summary>The script and its arguments.</summary>
    public IReadOnlyList<string> Script
    {
        get
        {
            var arguments = File.ReadAllText(this[ReadyName]).Split('\0');
            return [this[ScriptName], .. arguments];
        }
    }

    private string this[string name] => System.IO.Path.Combine(path, name);

    /// <summary>The folder that has been made ready for an evaluation, or null.</summary>
    public static JobFolder? Find(string evaluation) =>
        All(evaluation).FirstOrDefault(folder => File.Exists(folder[ReadyName]));

    public static IEnumerable<JobFolder> All(string evaluation) =>
        [.. Listed(evaluation, "*").Where(Directory.Exists).Select(each => new JobFolder(each))];

    /// <summary>Whether a folder, which need not exist, has the name of some job's.</summary>
    public static bool IsNamedLikeOne(string name) => name.Length == NameLength && name.All(char.IsAsciiHexDigitLower);

    /// <summary>Replaces whatever an evaluation had by an empty folder.</summary>
    public static JobFolder Create(string evaluation)
    {
        Remove(evaluation);
        var folder = new JobFolder(
            System.IO.Path.Combine(evaluation, RandomNumberGenerator.GetHexString(NameLength, lowercase: true))
        );
        Directory.CreateDirectory(folder.Work.Path);
        return folder;
    }

    /// <summary>Removes all of an evaluation's folders. One that is only half gone is never found again.</summary>
    public static void Remove(string evaluation)
    {
        foreach (var folder in All(evaluation))
            Scratch.RemoveFile(folder[ReadyName]);
        Scratch.Remove(evaluation);
    }

    /// <summary>Completes a folder whose program is ready to start. From now on a job may exist for it.</summary>
    public void MakeReady(Launch launch, string input, TimeSpan timeout, IBatchQueue queue)
    {
        using (var script = File.Create(this[ScriptName]))
        using (var source = typeof(JobFolder).Assembly.GetManifestResourceStream(ScriptName)!)
            source.CopyTo(script);
        File.WriteAllText(this["stdin"], input);
        string[] arguments =
        [
            path,
            queue.JobIdVariable,
            Math.Max(0, timeout.TotalSeconds).ToString("0.###", CultureInfo.InvariantCulture),
            Invariant($"{Child.Grace.TotalSeconds}"),
            .. launch.Settings.Select(setting => $"{setting.Name}={setting.Value}"),
            "--",
            .. launch.Command,
        ];
        Write(ReadyName, string.Join('\0', arguments));
    }

    public void NoteSubmitted(string id) => Write(IdName, id);

    // The folder of a stored outcome is removed in the background, so it may go at any moment.
    private static string[] Listed(string folder, string pattern)
    {
        try
        {
            return Directory.Exists(folder) ? Directory.GetFileSystemEntries(folder, pattern) : [];
        }
        catch (DirectoryNotFoundException)
        {
            return [];
        }
    }

    private static DateTimeOffset TimeOf(string seconds) =>
        DateTimeOffset.UnixEpoch.AddSeconds(
            double.TryParse(seconds, CultureInfo.InvariantCulture, out var time) ? time : 0
        );

    // A crash leaves the whole text, or none.
    private void Write(string name, string text)
    {
        using (var draft = new FileStream(this[$"{name}.part"], FileMode.Create))
        {
            draft.Write(System.Text.Encoding.UTF8.GetBytes(text));
            draft.Flush(flushToDisk: true);
        }

        File.Move(this[$"{name}.part"], this[name], overwrite: true);
    }

    private string[] Words(string name)
    {
        try
        {
            var text = UserText.Decode(StudyFiles.ReadAtMost(this[name], Printout.LongestLine) ?? []);
            return text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return [];
        }
    }
}
