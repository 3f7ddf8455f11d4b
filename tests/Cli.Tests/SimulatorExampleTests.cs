using System.Text.Json.Nodes;

namespace Dunlin.Cli.Tests;

public sealed class SimulatorExampleTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task Ngspice_tunes_the_filter_to_its_corner_frequency()
    {
        Tools.Find("ngspice", "ngspice");
        var x = (await Best("circuit"))["x"]!;
        Assert.InRange(1 / (2 * Math.PI * Math.Sqrt((double)x["r1"]! * (double)x["r2"]! * (double)x["c1"]! * (double)x["c2"]!)), 9700, 10_300);
    }

    [SkippableFact]
    public async Task The_beam_is_as_slender_and_as_flexible_as_is_allowed()
    {
        Tools.Find("python3", "python3");

        // With h = 6w, a deflection of 5 mm needs h^4 = 24 F L^3 / (E d), and aluminium then weighs the least.
        var best = await Best("stream");
        Assert.Equal(("aluminium", true), ((string?)best["x"]!["material"], (bool)best["feasible"]!));
        Assert.Equal(2700 * Math.Sqrt(24 * 2000 / (69e9 * 0.005)) / 6, (double)best["value"]!, 0.05);

        var rows = (await DunlinProcess.Run(_folder.Path, "export", "out", "--format", "evaluations")).Succeeded().Split('\n');
        Assert.StartsWith("problem,algorithm,trial,island,evaluation,width,height,material,value,", rows[0]);
        Assert.Contains(rows, row => row.Contains($",aluminium,{best["value"]},", StringComparison.Ordinal));
    }

    [SkippableFact]
    public async Task In_air_a_ball_flies_furthest_below_45_degrees()
    {
        Tools.Find("python3", "python3");
        Assert.InRange((double)(await Best("dakota"))["x"]!["angle"]!, 37, 43);
    }

    private async Task<JsonNode> Best(string example) =>
        (await DunlinProcess.Run(_folder.Path, "run", Repository.PathOf($"examples/{example}/study.yaml"), "--out", "out", "--json")).Json()["results"]![0]!["trials"]![0]!;
}
