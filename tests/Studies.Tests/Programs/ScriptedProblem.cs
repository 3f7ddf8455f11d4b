using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

/// <summary>A problem of one variable whose program is a script. The script's first argument is a file for its notes.</summary>
internal sealed class ScriptedProblem : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly List<Simulator> _simulators = [];
    private readonly ProgramProblem _problem;

    public ScriptedProblem(string interpreter, string script, params string[] keys)
    {
        var notes = _folder.Write("notes", "");
        var text =
            $"problem:\n  command: [{interpreter}, script, {notes}]\n  variables: {{x: [0, 999]}}\n  {string.Join("\n  ", keys)}";
        _problem = (ProgramProblem)StudyText.Read(text, ("script", script)).Pairings[0].Problem;
    }

    public string[] Notes => File.ReadAllLines(_folder["notes"]);

    public static async Task<Simulation> RunOnce(string script, params string[] keys)
    {
        using var problem = new ScriptedProblem("bash", script, keys);
        return await problem.Open().RunAsync(new([1], 1), default);
    }

    public Simulator Open()
    {
        _simulators.Add(_problem.Open());
        return _simulators[^1];
    }

    public void Dispose()
    {
        _simulators.ForEach(simulator => simulator.Dispose());
        _folder.Dispose();
    }
}
