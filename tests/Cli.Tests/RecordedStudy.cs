using System.Globalization;
using System.Text.Json.Nodes;

namespace Dunlin.Cli.Tests;

/// <summary>A study of a shell program that logs its calls outside its folder.</summary>
internal sealed class RecordedStudy : IDisposable
{
    private const int UsualSlots = 2;
    private const string Bowl = """awk -v x="$1" -v y="$2" 'BEGIN { printf "%.17g\n", (x - 1)^2 + y * y }'""";

    /// <param name="before">Runs first, with $HERE as the study's folder.</param>
    /// <param name="reply">Prints the reply.</param>
    public RecordedStudy(string before = "", string reply = Bowl)
    {
        Folder.Write("calls", "");
        Folder.Write("sim.sh", $"#!/bin/sh\nHERE={Folder.Path}\n{before}\necho \"$1,$2\" >> $HERE/calls\n{reply}\n");
        Write();
    }

    public TemporaryFolder Folder { get; } = new();

    public string[] Calls => File.ReadAllLines(Folder["calls"]);

    public int Repeats => Calls.Length - Calls.Distinct().Count();

    public static JsonNode FirstTrial(Ending ending) => ending.Json()["results"]![0]!["trials"]![0]!;

    public static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    public void Write(
        int evaluations = 20,
        string problem = "",
        string study = "",
        string variables = "{x: [-2, 2], y: [-2, 2]}",
        string program = "./sim.sh",
        string algorithm = "{use: pso-cfa, particles: 5}"
    ) =>
        Folder.Write(
            "study.yaml",
            $$"""
            problem:
              command: [{{program}}, '{x}', '{y}']
              variables: {{variables}}
              {{problem}}
            algorithm: {{algorithm}}
            stop: {evaluations: {{evaluations}}}
            {{study}}
            """
        );

    public DunlinProcess Start(params string[] options) =>
        DunlinProcess.Start(Folder.Path, Command(UsualSlots, options));

    public Task<Ending> Run(params string[] options) => RunOn(UsualSlots, options);

    public Task<Ending> RunOn(int slots, params string[] options) =>
        DunlinProcess.Run(Folder.Path, Command(slots, options));

    /// <summary>The exported evaluations. No cell may hold a comma or a line end.</summary>
    public async Task<List<Dictionary<string, string>>> Export(params string[] options)
    {
        var table = (
            await DunlinProcess.Run(Folder.Path, ["export", "out", "--format", "evaluations", .. options])
        ).Succeeded();
        var rows = table.TrimEnd('\n').Split('\n').Select(line => line.Split(',')).ToList();
        return [.. rows.Skip(1).Select(row => rows[0].Zip(row).ToDictionary())];
    }

    public void Dispose() => Folder.Dispose();

    private static string[] Command(int slots, string[] options) =>
        ["run", "study.yaml", "--out", "out", "--json", "--slots", $"{slots}", .. options];
}
