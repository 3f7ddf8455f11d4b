namespace Dunlin.Problems;

/// <summary>The key <c>queue</c>.</summary>
/// <param name="Client">This process's client of that queue.</param>
/// <param name="Options">Arguments for the queue's command that submits a job.</param>
/// <param name="Most">How many jobs may be in the queue at once.</param>
/// <param name="Folder">Where the jobs' folders are made, if the study says.</param>
internal sealed record QueueSettings(QueueClient Client, IReadOnlyList<string> Options, int Most, string? Folder)
{
    public const int MostJobs = 10_000;
    private const int UsualMost = 100;

    private static readonly QueueClient[] Clients = [new(new Slurm())];
    private static readonly Shape Names = Shape.Choice([.. Clients.Select(client => client.Queue.Name)]);

    private static readonly MappingShape Keys = new(
        StudyKey.Required("use", Names, "The batch queue"),
        new("options", Shape.OneOrMore(Shape.Text), "Arguments for sbatch, such as [--partition=short, --ntasks=16]"),
        new(
            "most",
            new ScalarShape(ScalarKind.WholeNumber, 1, MostJobs),
            "How many jobs may wait or run at once",
            "100"
        ),
        new("folder", Shape.Text, "A folder that the compute nodes share with this machine, for the jobs' own folders")
    );

    public static StudyKey Key { get; } =
        new("queue", Shape.Either(Names, Keys), "The batch queue of which each evaluation is a job");

    /// <summary>The client of each kind of queue.</summary>
    public static IReadOnlyList<QueueClient> AllClients => Clients;

    /// <summary>Those that this process makes for the problem.</summary>
    public OpenAttempts Attempts { get; } = new();

    public TimeSpan? TimeLimit => Client.Queue.TimeLimitIn(Options);

    public static QueueSettings? Read(StudyValue problem)
    {
        if (problem.Optional("queue") is not { } given)
            return null;
        var use = given.IsMapping ? given.Allow(Keys).Required("use", "such as slurm") : given;
        var client = use.Pick("queue", Clients, each => each.Queue.Name);
        if (!given.IsMapping)
            return new(client, [], UsualMost, Folder: null);
        return new(
            client,
            [
                .. given.Optional("options")?.OneOrMore().Select((item, index) => OptionIn(item, index, client.Queue))
                    ?? [],
            ],
            (int)(given.Optional("most")?.WholeNumber(1, MostJobs) ?? UsualMost),
            FolderIn(given.Optional("folder"))
        );
    }

    private static string OptionIn(StudyValue item, int index, IBatchQueue queue)
    {
        var option = item.Text();
        if (option.Contains('\0') || (index == 0 && option is not ['-', ..]))
            throw item.MustBe("an option such as --partition=short");
        return queue.ObjectionTo(option) is { } objection
            ? throw item.Mistake($"the option {UserText.Quote(option)} cannot be used: {objection}")
            : option;
    }

    private static string? FolderIn(StudyValue? folder) =>
        folder is null || (folder.Text() is ['/', ..] && !folder.Text().Contains('\0'))
            ? folder?.Text()
            : throw folder.MustBe("an absolute path such as /scratch/me/jobs");
}
