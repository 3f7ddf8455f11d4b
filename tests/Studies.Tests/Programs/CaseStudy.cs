using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

/// <summary>A study on disk whose program is a shell script, with x from 0 to 9 as the script's argument.</summary>
internal sealed class CaseStudy : IDisposable
{
    public const string UsualCommand = "[sh, sim.sh, '{x}']";

    public TemporaryFolder Folder { get; } = new();

    public static ProgramProblem ProblemOf(Study study) => (ProgramProblem)study.Pairings[0].Problem;

    public static Task<Simulation> Simulate(Study study, params double[] point) =>
        ProblemOf(study).SimulateAsync(new(point, Id: 1), trace: null, default);

    /// <param name="script">The text of sim.sh.</param>
    /// <param name="keys">Further keys of the problem, a line for each. They begin on line 4.</param>
    /// <param name="command">The command.</param>
    /// <param name="variables">The variables.</param>
    public Study Load(string script, string keys = "", string command = UsualCommand, string variables = "{x: [0, 9]}")
    {
        Folder.Write("sim.sh", script);
        var text = $"problem:\n  command: {command}\n  variables: {variables}\n  {keys.Replace("\n", "\n  ")}";
        return StudyReader.Load(Folder.Write("study.yaml", text));
    }

    /// <summary>Simulates x = 3, as a member does that has only what travels.</summary>
    public Task<Simulation> Run(string script, string keys = "") =>
        Simulate(StudyReader.Read(Load(script, keys).Source), 3);

    public string Refusal(string keys, string command = UsualCommand, string variables = "{x: [0, 9]}") =>
        Assert.Throws<InputException>(() => Load("", keys, command, variables)).Reason;

    public void Dispose() => Folder.Dispose();
}
