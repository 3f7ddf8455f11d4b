namespace Dunlin.Soak;

/// <summary>One form of a costly study.</summary>
internal sealed record Edition(string Name, int Trials = 2, int Budget = 60, string Timeout = "10m")
{
    public static Edition Original { get; } = new("original");

    // No timeout is so short that a frozen member could pass it.
    public static Edition[] Edits { get; } =
    [new("more-trials", Trials: 3), new("larger-budget", Budget: 90), new("longer-timeout", Timeout: "20m")];

    // No proposal of this swarm depends on the budget, so every edition asks again for points that are stored.
    public string Text(string study, string command) =>
        $$"""
            name: {{study}}
            trials: {{Trials}}
            problem: {name: part, command: {{command}}, timeout: {{Timeout}}, variables: {x: [-5, 5], y: [-5, 5]} }
            algorithm: {use: pso-cfa, particles: 10}
            stop: {evaluations: {{Budget}} }
            """;
}
