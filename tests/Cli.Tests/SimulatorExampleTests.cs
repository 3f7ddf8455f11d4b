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
    public async Task Calculix_finds_the_cantilever_of_beam_theory()
    {
        Tools.Find("ccx", "calculix-ccx");
        var best = await Best("calculix");
        Assert.True((bool)best["feasible"]!);
        Assert.Equal(0, (int)best["failed"]!);

        // The stress 6 F L / (w h^2) and the sideways deflection 4 F L^3 / (E h w^3) are both at their limits.
        const double Length = 1000;
        var widthTimesHeightSquared = 6 * 2000 * Length / 200;
        var heightTimesWidthCubed = 4 * 200 * Math.Pow(Length, 3) / (210_000 * 3);
        var width = Math.Pow(heightTimesWidthCubed * heightTimesWidthCubed / widthTimesHeightSquared, 0.2);
        var height = Math.Sqrt(widthTimesHeightSquared / width);
        var mass = 7.85e-6 * Length * width * height;

        // B32R elements become bricks whose first integration points lie 21 mm from the clamp, where the moment is 2.1%
        // lower. The clamp also hinders the first brick's contraction. That brick gives 27% of the deflection and
        // stiffens by at most 0.3^2, which makes 2.5%. The mass goes with their powers 0.4 and 0.2, so it is up to 1.4%
        // lower, and neither side of the section moves further.
        const double Tolerance = 0.014;
        Assert.InRange((double)best["value"]! / mass, 1 - Tolerance, 1);
        Assert.Equal(1, (double)best["x"]!["width"]! / width, Tolerance);
        Assert.Equal(1, (double)best["x"]!["height"]! / height, Tolerance);
        Assert.InRange((double)best["outputs"]!["stress"]! / 0.926, 199.9, 200);
        Assert.InRange((double)best["outputs"]!["deflection"]!, 2.999, 3);

        var kept = Assert.Single(Directory.GetFiles(_folder["out/kept"], "*.dat", SearchOption.AllDirectories));
        var volume = (await File.ReadAllLinesAsync(kept))[^1];
        Assert.Equal((double)best["outputs"]!["volume"]!, RecordedStudy.Number(volume));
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
