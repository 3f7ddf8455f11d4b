using System.Numerics;
using System.Text.Json.Nodes;

namespace Dunlin.Cli.Tests;

public sealed class SimulatorExampleTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task Ngspice_tunes_the_filter_to_a_butterworth_response()
    {
        Tools.Find("ngspice", "ngspice");
        var best = await Best("circuit");
        var (r1, r2, c1, c2) = (
            (double)best["x"]!["r1"]!,
            (double)best["x"]!["r2"]!,
            (double)best["x"]!["c1"]!,
            (double)best["x"]!["c2"]!
        );

        // The same circuit by nodal analysis. The op-amp's pole matters: an ideal one would put the corner up to 9% higher.
        double Error(double hertz)
        {
            var s = new Complex(0, 2 * Math.PI * hertz);
            var (gain, divider) = (1e5 / (1 + (s * 1e5 * 159e-9)), 1 / (1 + (s * r2 * c2)));
            var outOverA = ((gain * divider) + (75 * s * c1)) / (gain + 1 + (75 * s * c1));
            var output = outOverA / (1 + (r1 * s * ((divider * c2) + ((1 - outOverA) * c1))));
            return (20 * Math.Log10(output.Magnitude)) + (10 * Math.Log10(1 + Math.Pow(hertz / 1e4, 4)));
        }

        var error = Math.Sqrt(
            Enumerable
                .Range(0, 61)
                .Select(step => Error(100 * Math.Pow(10, step / 20.0)))
                .Average(decibels => decibels * decibels)
        );
        Assert.Equal(error, (double)best["value"]!, 1e-5);
        Assert.InRange(error, 0, 0.05);
    }

    [SkippableFact]
    public async Task The_beam_is_as_slender_and_as_flexible_as_is_allowed()
    {
        Tools.Find("python3", "python3");

        // With h = 6w, a deflection of 5 mm needs h^4 = 24 F L^3 / (E d), and aluminium then weighs the least.
        var best = await Best("stream");
        Assert.Equal(("aluminium", true), ((string?)best["x"]!["material"], (bool)best["feasible"]!));
        Assert.Equal(2700 * Math.Sqrt(24 * 2000 / (69e9 * 0.005)) / 6, (double)best["value"]!, 0.05);

        var rows = (await DunlinProcess.Run(_folder.Path, "export", "out", "--format", "evaluations"))
            .Succeeded()
            .Split('\n');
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
        (
            await DunlinProcess.Run(
                _folder.Path,
                "run",
                Repository.PathOf($"examples/{example}/study.yaml"),
                "--out",
                "out",
                "--json"
            )
        ).Json()["results"]![0]!["trials"]![0]!;
}
