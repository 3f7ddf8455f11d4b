using System.Reflection;
using System.Text.Json.Nodes;
using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>A user's own <see cref="Problem"/>, whose exceptions are failed evaluations.</summary>
internal sealed class PluginProblem : Problem
{
    private readonly Problem _inner;

    // A collectible context starts to unload as soon as nothing refers to it, and then loads no more dependencies.
    private readonly PluginContext _context;

    private PluginProblem(Problem inner, PluginContext context, StudyValue problem)
        : base(inner.Variables, inner.Objectives, inner.Constraints)
    {
        (_inner, _context) = (inner, context);
        IsCostly = problem.Optional("costly")?.Flag() ?? true;
        UsesCache = problem.Optional("cache")?.Flag() ?? IsCostly;
        if (UsesCache && !IsCostly)
            throw problem.Required("cache").Mistake("only a costly problem has a cache; remove 'cache' or 'costly'");
        IsNoisy = Noise.Read(problem, Variables);
        if (IsNoisy && !IsCostly)
            throw problem.Required("noisy").Mistake("only a costly plug-in can be noisy; remove 'noisy' or 'costly'");
    }

    public string Name => _inner.GetType().Name;

    internal override bool IsCostly { get; }

    internal override bool UsesCache { get; }

    internal override bool IsNoisy { get; }

    public static PluginProblem Read(StudyValue problem)
    {
        var (assembly, type) = (
            problem.Required("assembly"),
            problem.Required("type", "the class that derives from Dunlin.Engine.Problem")
        );
        if (!problem.Files.MayLoadPlugins)
            throw assembly.Mistake("reading this study runs the code of its plug-in; allow that with --allow-programs");
        problem.Files.HasLoadedPlugins = true;
        try
        {
            var context = new PluginContext(assembly, problem.Optional("files")?.OneOrMore() ?? []);
            return new(Create(Find(context.Plugin, type), type), context, problem);
        }
        catch (Exception error)
            when (error is ReflectionTypeLoadException or TypeLoadException or IOException or BadImageFormatException)
        {
            var cause = (error as ReflectionTypeLoadException)?.LoaderExceptions.FirstOrDefault() ?? error;
            throw assembly.Mistake(
                $"the plug-in cannot be loaded ({FirstLine(cause)}); build it for this version of Dunlin, and put what it needs beside it or under 'files'"
            );
        }
    }

    public override Outcome Evaluate(ReadOnlySpan<double> point) => Evaluate(point, Noise.FixedSeed);

    public override Outcome Evaluate(ReadOnlySpan<double> point, int seed)
    {
        try
        {
            var outcome = IsNoisy ? _inner.Evaluate(point, seed) : _inner.Evaluate(point);
            GC.KeepAlive(_context);
            if (outcome is null)
                return Outcome.Failed("the plug-in returned null");

            // A seeded outcome is stored without passing through a block of points, which checks the others.
            return IsNoisy ? outcome.FittedTo(Objectives.Count, Constraints.Count) : outcome;
        }
        catch (Exception error)
        {
            return Outcome.Failed(Thrown(error));
        }
    }

    public override IReadOnlyList<IReadOnlyList<double>> KnownPoints => _inner.KnownPoints;

    public override IReadOnlyList<Picture> Pictures(ReadOnlySpan<double> point) => _inner.Pictures(point);

    public override JsonObject Describe(ReadOnlySpan<double> point)
    {
        try
        {
            // Writing them out finds what JSON cannot hold, such as NaN.
            return JsonNode.Parse(_inner.Describe(point).ToJsonString())!.AsObject();
        }
        catch (Exception error)
        {
            return new() { ["error"] = Thrown(error) };
        }
    }

    private static Type Find(Assembly plugin, StudyValue name)
    {
        var (types, text) = (plugin.GetTypes(), name.Text().Trim());
        var found = types.Where(type => type.FullName == text).ToList() is [var exact]
            ? [exact]
            : types.Where(type => type.Name == text).ToList();
        if (found.Count > 0)
            return found is [var only]
                ? only
                : throw name.Mistake(
                    $"several classes are named {UserText.Quote(text)}; use one of {string.Join(", ", found.Select(type => type.FullName))}"
                );
        var problems = types
            .Where(type => type.IsSubclassOf(typeof(Problem)) && !type.IsAbstract)
            .Select(type => text.Contains('.') ? type.FullName! : type.Name)
            .ToList();
        throw name.Mistake(
            $"the assembly has no class {UserText.Quote(text)}; {(problems.Count > 0 ? Spelling.Suggest(text, problems) : "add one that derives from Dunlin.Engine.Problem")}"
        );
    }

    private static Problem Create(Type type, StudyValue name)
    {
        if (!type.IsSubclassOf(typeof(Problem)))
            throw name.Mistake($"the class '{type.Name}' is not a problem; derive it from Dunlin.Engine.Problem");
        if (type.IsAbstract || type.ContainsGenericParameters || type.GetConstructor([]) is not { } constructor)
            throw name.Mistake(
                $"the class '{type.Name}' cannot be created; make it neither abstract nor generic, with a public constructor that takes no arguments"
            );
        try
        {
            return (Problem)constructor.Invoke([]);
        }
        catch (TargetInvocationException error)
        {
            throw name.Mistake(
                $"the constructor of '{type.Name}' threw {error.GetBaseException().GetType().Name}: {FirstLine(error.GetBaseException())}; mend it, and build the plug-in again"
            );
        }
    }

    private static string Thrown(Exception error) => $"the plug-in threw {error.GetType().Name}: {FirstLine(error)}";

    private static string FirstLine(Exception error) =>
        string.Concat(error.Message.Split('\n')[0].Trim().TrimEnd('.').Take(300));
}
