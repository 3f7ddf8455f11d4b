using Dunlin.Problems;
using static Dunlin.Studies.Tests.StudyText;

namespace Dunlin.Studies.Tests;

public class SweepTests
{
    [Fact]
    public void A_sweep_gives_the_product_and_each_variant_is_the_algorithm_written_out()
    {
        var pairings = Read(
            Sphere + "algorithm: {use: hpsowm, sweep: {shape: [0.20, 5], particles: [20, 4e1]}}"
        ).Pairings;
        Assert.Equal(
            [
                "hpsowm shape=0.2 particles=20",
                "hpsowm shape=0.2 particles=40",
                "hpsowm shape=5 particles=20",
                "hpsowm shape=5 particles=40",
            ],
            pairings.Select(pairing => pairing.AlgorithmName)
        );
        Assert.Equal("hpsowm", pairings[1].Family);
        Assert.Equal([new("shape", "0.2", 0.2), new SweptSetting("particles", "40", 40)], pairings[1].Swept);
        Assert.Equal(
            Read(Sphere + "algorithm: {use: hpsowm, shape: 0.2, particles: 40}").Pairings[0].Key,
            pairings[1].Key
        );
    }

    [Fact]
    public void Schedules_and_choices_are_swept_too() =>
        Assert.Equal(
            ["w inertia=0.7 mutation=wavelet", "w inertia=0.9..0.4 mutation=wavelet"],
            Read(
                Sphere
                    + "algorithm: {use: spso, name: w, sweep: {inertia: [0.7, {to: 0.4, from: 0.9}], mutation: [Wavelet]}}"
            )
                .Pairings.Select(pairing => pairing.AlgorithmName)
        );

    [Theory]
    [InlineData("sweep: [1]", 4, "a mapping of")]
    [InlineData("sweep: {shap: [1]}", 4, "'shape'")]
    [InlineData("sweep: {shape: []}", 4, "a list of the values")]
    [InlineData("sweep: {shape: [1, 1.0]}", 4, "twice")]
    [InlineData("shape: 1\n  sweep: {shape: [2]}", 5, "also set on line 4")]
    [InlineData("sweep:\n    particles:\n    - 20\n    - many", 7, "'particles' must be")]
    public void A_mistake_is_located(string text, int line, string words)
    {
        var message = Assert.Throws<InputException>(() => Read($"{Sphere}algorithm:\n  use: hpsowm\n  {text}")).Message;
        Assert.StartsWith($"study.yaml:{line}:", message);
        Assert.Contains(words, message);
    }

    [Fact]
    public void The_product_is_refused_before_it_is_made()
    {
        var values = string.Join(", ", Enumerable.Range(2, 2000));
        Assert.Contains(
            "8,000,000,000 times, past the limit",
            Assert
                .Throws<InputException>(() =>
                    Read(
                        $"{Sphere}algorithm: {{use: hpsowm, sweep: {{shape: [{values}], particles: [{values}], inertia: [{values}]}}}}"
                    )
                )
                .Message
        );
    }
}
