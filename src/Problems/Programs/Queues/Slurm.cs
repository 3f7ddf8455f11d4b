using System.Globalization;
using System.Text.RegularExpressions;

namespace Dunlin.Problems;

/// <summary>Slurm, through <c>sbatch</c>, <c>squeue</c> and <c>scancel</c>. It needs no accounting.</summary>
internal sealed partial class Slurm : IBatchQueue
{
    private const string Columns = "JobID:|,State:|,Reason:|,PreemptTime:|,WorkDir:";

    private static readonly string[] OwnOptions =
    [
        .. "--chdir --wrap --array --wait --test-only --clusters --cluster --help --usage --version".Split(' '),
        .. "--quiet --requeue -D -a -W -M -h -V -Q".Split(' '),
    ];

    private static readonly string[] LogOptions = ["--output", "--error", "-o", "-e"];

    public string Name => "slurm";

    public string JobIdVariable => "SLURM_JOB_ID";

    public string? ObjectionTo(string option)
    {
        var name = option is ['-', not '-', ..] ? option[..2] : option.Split('=', ' ')[0];
        if (IsAmong(OwnOptions, name))
            return $"with '{name}' Dunlin could not follow the job; remove it";
        if (IsAmong(LogOptions, name))
            return "Dunlin reads what the job prints; remove it, and use 'keep' to see that";
        return option is ['-', ..] && option.Split('=')[0].Contains(' ')
            ? "each item is one argument; write it as --name=value"
            : null;
    }

    public TimeSpan? TimeLimitIn(IReadOnlyList<string> options)
    {
        var given = options
            .Select(
                (option, index) =>
                    option switch
                    {
                        "--time" or "-t" => options.ElementAtOrDefault(index + 1),
                        ['-', 't', .. var time] => time,
                        _ => option.StartsWith("--time=", StringComparison.Ordinal) ? option.Split('=', 2)[1] : null,
                    }
            )
            .LastOrDefault(time => time is not null);
        if (Time().Match(given ?? "") is not { Success: true, Groups: var parts })
            return null;
        double Part(string name) => double.Parse($"0{parts[name].Value}", CultureInfo.InvariantCulture);

        // Slurm counts in whole minutes.
        var minutes =
            (((Part("days") * 24) + Part("hours")) * 60) + Part("minutes") + Math.Ceiling(Part("seconds") / 60);
        return minutes > 0 ? TimeSpan.FromMinutes(minutes) : null;
    }

    // A job that Slurm ran again by itself would find its folder used, so Dunlin submits a fresh one.
    public async Task<string> SubmitAsync(JobRequest job)
    {
        var log = Literally(Path.Combine(job.Folder, job.Log));
        string[] own =
        [
            "--parsable",
            "--no-requeue",
            "--job-name=dunlin",
            $"--output={log}",
            $"--error={log}",
            $"--chdir={job.Folder}",
        ];
        var printed = await RunAsync("sbatch", [.. own, .. job.Options, .. job.Script]);
        return SubmittedId().Match(printed) is { Success: true } match
            ? match.Groups[1].Value
            : throw new QueueException("sbatch printed no job id", isPassing: false);
    }

    public async Task<IReadOnlyList<JobStatus>> ListAsync()
    {
        var printed = await RunAsync("squeue", ["--me", "--all", "--noheader", "--states=all", $"--Format={Columns}"]);
        return [.. printed.Split('\n').Select(StatusIn).OfType<JobStatus>()];
    }

    public Task CancelAsync(IReadOnlyList<string> ids) => RunAsync("scancel", ["--quiet", .. ids]);

    public JobState? EndIn(string log)
    {
        if (log.Contains("DUE TO TIME LIMIT", StringComparison.Ordinal))
            return JobState.TimedOut;
        if (log.Contains("CANCELLED AT", StringComparison.Ordinal))
            return JobState.Lost;
        return OutOfMemory().IsMatch(log) ? JobState.OutOfMemory : null;
    }

    /// <summary>Reads a line of <c>squeue</c>. Null if it is not that of a job.</summary>
    internal static JobStatus? StatusIn(string line)
    {
        if (line.Split('|', 5) is not [var id, var word, var reason, var preemptedAt, var folder])
            return null;

        // In a grace time only the job's steps are signalled. If they exit with 0, Slurm calls the job completed.
        if (StateOf(word) != JobState.Active && preemptedAt.Any(char.IsAsciiDigit))
            word = "PREEMPTED";
        var obstacle = word == "PENDING" && Obstacle().IsMatch(reason) ? reason : null;
        return new(id, folder, StateOf(word), word, obstacle);
    }

    /// <summary>Whether what a command has printed tells of a trouble that passes by itself.</summary>
    internal static bool IsPassing(string errors) =>
        // Slurm has one message for every limit of an account, and names the limit on the line before.
        Passing().IsMatch(errors) && !LimitOfOneJob().IsMatch(errors);

    // sbatch takes the beginning of a long option for the whole.
    private static bool IsAmong(string[] options, string name) =>
        name is ['-', '-', _, ..]
            ? options.Any(option => option.StartsWith(name, StringComparison.Ordinal))
            : options.Contains(name);

    // Slurm replaces %j and its like in the path of a log, unless the path has a backslash.
    private static string Literally(string path) =>
        path.Contains('\\') ? path.Replace(@"\", @"\\") : path.Replace("%", "%%");

    private static JobState StateOf(string word) =>
        word switch
        {
            "COMPLETED" => JobState.Completed,
            "FAILED" => JobState.Failed,
            "TIMEOUT" => JobState.TimedOut,
            "OUT_OF_MEMORY" => JobState.OutOfMemory,
            "CANCELLED" or "PREEMPTED" or "NODE_FAIL" or "BOOT_FAIL" or "DEADLINE" or "REVOKED" => JobState.Lost,
            _ => JobState.Active,
        };

    private static async Task<string> RunAsync(string program, IReadOnlyList<string> arguments)
    {
        var environment = Child.InheritedEnvironment();
        var isInJob = environment.ContainsKey("SLURM_JOB_ID");
        foreach (var name in environment.Keys.Where(name => Misleads(name, isInJob)).ToList())
            environment.Remove(name);
        var (exit, output, errors) = await QueueCommand.RunAsync(program, arguments, environment);
        if (exit == 0)
            return output;
        var said = string.Join("; ", errors.Split('\n', StringSplitOptions.RemoveEmptyEntries).Distinct().TakeLast(3));
        var isPassing = exit is null || IsPassing(errors);
        throw new QueueException(said.Length > 0 ? said : $"{program} gave no answer", isPassing);
    }

    // A user's filters would hide jobs, and the resources of a job that Dunlin itself runs in are not those of its jobs.
    private static bool Misleads(string variable, bool isInJob) =>
        variable.Split('_') switch
        {
            ["SQUEUE" or "SCANCEL", ..] or ["SBATCH", "WAIT"] or ["SBATCH", "ARRAY", "INX"] => true,
            ["SLURM", "CONF" or "JWT" or "CLUSTERS", ..] => false,
            ["SLURM", ..] => isInJob,
            _ => false,
        };

    [GeneratedRegex(
        @"^(?:(?<days>\d{1,4})-(?<hours>\d{1,6})(?::(?<minutes>\d{1,6})(?::(?<seconds>\d{1,6}))?)?|(?<hours>\d{1,6}):(?<minutes>\d{1,6}):(?<seconds>\d{1,6})|(?<minutes>\d{1,7})(?::(?<seconds>\d{1,6}))?)$",
        RegexOptions.ECMAScript
    )]
    private static partial Regex Time();

    [GeneratedRegex(@"^([0-9]+)(?:;\S+)?\s*$", RegexOptions.Multiline | RegexOptions.RightToLeft)]
    private static partial Regex SubmittedId();

    [GeneratedRegex(
        "Unable to contact|timed out|temporarily|Zero Bytes|Connection re|connection failure|Unexpected message|standby mode|try again|Submit ?Job|job submit limit"
    )]
    private static partial Regex Passing();

    [GeneratedRegex(@"(?:QOS|Assoc)(?!\w*Submit)[A-Z]\w+")]
    private static partial Regex LimitOfOneJob();

    [GeneratedRegex("^Partition|Held|held|Invalid|BadConstraints|NeverSatisfied|PerJobLimit$")]
    private static partial Regex Obstacle();

    [GeneratedRegex("oom[-_]kill")]
    private static partial Regex OutOfMemory();
}
