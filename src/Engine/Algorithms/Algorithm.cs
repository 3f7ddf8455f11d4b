namespace Dunlin.Engine;

/// <summary>How many objectives an algorithm takes.</summary>
internal enum ObjectiveCount
{
    One,
    Several,
    Any,
}

/// <summary>A way to search, with its settings. It is immutable: <c>With</c> returns a changed copy.</summary>
public sealed record Algorithm
{
    internal Algorithm(
        string name,
        IReadOnlyList<Setting> settings,
        Func<Algorithm, SearchContext, Optimiser> create
    ) => (Name, Settings, Create) = (name, settings, create);

    /// <summary>Every built-in algorithm.</summary>
    public static IReadOnlyList<Algorithm> All => AlgorithmCatalogue.All;

    /// <summary>The name that a study uses.</summary>
    public string Name { get; internal init; }

    /// <summary>What it is, in a line.</summary>
    public string Summary { get; internal init; } = "";

    /// <summary>Where it was published.</summary>
    internal string Citation { get; init; } = "";

    /// <summary>Rises whenever a change to the code changes results, so that old and new trials are never mixed.</summary>
    internal int Revision { get; init; } = 1;

    internal IReadOnlyList<Setting> Settings { get; private init; }

    /// <summary>Whether it runs on the swarm loop, and so can have islands.</summary>
    internal bool IsSwarm { get; init; }

    internal ObjectiveCount Takes { get; init; }

    internal NamedRule? OwnVelocity { get; private init; }

    internal NamedRule? OwnMutation { get; private init; }

    internal Islands Islands { get; init; } = Islands.None;

    internal Func<Algorithm, SearchContext, Optimiser> Create { get; }

    /// <summary>Roughly the bytes that a search holds, given the number of its coordinates.</summary>
    internal Func<Algorithm, int, double> Footprint { get; init; } = (_, coordinates) => 1000.0 * coordinates;

    /// <summary>Why it cannot run on a problem with these settings, and the cure; or null.</summary>
    internal Func<Algorithm, Problem, string?> Objection { get; init; } = (_, _) => null;

    /// <summary>Everything about the algorithm that decides a trial.</summary>
    internal string Identity =>
        $"{Name}@{Revision} "
        + string.Join(
            ' ',
            Settings.Where(setting => setting.Applies(this)).Select(setting => $"{setting.Name}={setting.Text}")
        )
        + (OwnVelocity is null ? "" : $" velocity-rule={OwnVelocity.Name}")
        + (OwnMutation is null ? "" : $" own-mutation={OwnMutation.Name}")
        + (Islands.Count > 1 ? FormattableString.Invariant($" islands={Islands.Count}/{Islands.Every}") : "");

    /// <summary>The built-in algorithm of that name, with its default settings.</summary>
    /// <exception cref="ArgumentException">There is none.</exception>
    public static Algorithm Named(string name) =>
        All.FirstOrDefault(algorithm => algorithm.Name == name)
        ?? throw new ArgumentException(
            $"there is no algorithm '{name}'; use one of {string.Join(", ", All.Select(algorithm => algorithm.Name))}"
        );

    /// <summary>An algorithm of your own.</summary>
    /// <param name="name">Its name. A saved search is restored only under the same one.</param>
    /// <param name="create">Makes the strategy of one trial.</param>
    public static Algorithm From(string name, Func<SearchBox, Strategy> create) =>
        Of(name, "", "", [], (_, box) => create(box));

    /// <summary>This swarm with a velocity rule of your own. The speed limit, the move and the bound rule follow it.</summary>
    /// <param name="name">The rule's name. A saved search is restored only under the same one.</param>
    /// <param name="rule">Sets a particle's velocity.</param>
    public Algorithm WithVelocityRule(string name, ParticleRule rule) =>
        AsSwarm() with
        {
            OwnVelocity = new(name, rule),
        };

    /// <summary>This swarm with a mutation of your own, which comes last in each move.</summary>
    /// <param name="name">The rule's name. A saved search is restored only under the same one.</param>
    /// <param name="rule">Changes a particle's position.</param>
    public Algorithm WithMutation(string name, ParticleRule rule) => AsSwarm() with { OwnMutation = new(name, rule) };

    /// <summary>This algorithm with one setting changed.</summary>
    /// <exception cref="ArgumentException">There is no such setting, or it cannot take that value.</exception>
    public Algorithm With(string setting, double value) => Set(setting, value);

    /// <inheritdoc cref="With(string, double)"/>
    public Algorithm With(string setting, string value) => Set(setting, value);

    /// <inheritdoc cref="With(string, double)"/>
    public Algorithm With(string setting, Schedule value) => Set(setting, value);

    /// <summary>Whether the two have the same name and settings in effect.</summary>
    public bool Equals(Algorithm? other) => Identity == other?.Identity;

    /// <inheritdoc/>
    public override int GetHashCode() => Identity.GetHashCode(StringComparison.Ordinal);

    /// <summary>The name and the settings in effect.</summary>
    public override string ToString() => Identity;

    internal static Algorithm Of(
        string name,
        string summary,
        string citation,
        IReadOnlyList<Setting> settings,
        Func<Algorithm, SearchBox, Strategy> create
    ) =>
        new(name, settings, (algorithm, context) => new StrategyOptimiser(create(algorithm, new(context))))
        {
            Summary = summary,
            Citation = citation,
            Footprint = (algorithm, coordinates) =>
                algorithm
                    .Settings.Where(setting => setting.Kind == SettingKind.WholeNumber)
                    .Sum(setting => (double)setting.Value + 8)
                * (coordinates + 8)
                * sizeof(double)
                * 8,
        };

    /// <summary>Why it cannot take the problem's number of objectives, or else its own <see cref="Objection"/>.</summary>
    internal string? ObjectionTo(Problem problem) =>
        (Takes, problem.HasSeveralObjectives) switch
        {
            (ObjectiveCount.One, true) =>
                $"it optimises one objective, and the problem has {problem.Objectives.Count}; use one of "
                    + string.Join(
                        ", ",
                        All.Where(other => other.Takes != ObjectiveCount.One).Select(other => other.Name)
                    )
                    + (Islands.Count > 1 ? ", without islands" : ""),
            (ObjectiveCount.Several, false) =>
                "it needs several objectives, and the problem has one; use auto, or list them under 'objectives'",
            _ => Objection(this, problem),
        };

    /// <summary>
    /// This algorithm under the revision that it has on a problem. On a costly one, <c>auto</c> has been revised to use
    /// models, and every other algorithm to leave out the points that break a stated constraint.
    /// </summary>
    internal Algorithm RevisedFor(Problem problem) =>
        (Name == "auto" ? problem.IsCostly : problem.Stated is not null) ? this with { Revision = Revision + 1 } : this;

    internal Algorithm As(string name, string summary, string citation) =>
        this with
        {
            Name = name,
            Summary = summary,
            Citation = citation,
        };

    internal Algorithm Set(string name, object value)
    {
        var changed = Find(name).Set(value);
        return this with { Settings = [.. Settings.Select(setting => setting.Name == name ? changed : setting)] };
    }

    internal double Number(string name) => (double)Find(name).Value;

    internal int WholeNumber(string name) => (int)Number(name);

    internal Schedule Schedule(string name) => (Schedule)Find(name).Value;

    internal string Choice(string name) => (string)Find(name).Value;

    private Algorithm AsSwarm() =>
        IsSwarm ? this : throw new InvalidOperationException($"{Name} is not a swarm; start from one such as pso-cfa");

    private Setting Find(string name)
    {
        for (var index = 0; index < Settings.Count; index++)
        {
            if (Settings[index].Name == name)
                return Settings[index];
        }

        throw new ArgumentException(
            $"{Name} has no setting '{name}'; it has {string.Join(", ", Settings.Select(setting => setting.Name))}"
        );
    }
}
