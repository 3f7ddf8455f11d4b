using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text.Json.Nodes;
using Dunlin.Engine;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Problems;

/// <summary>
/// A network of four logistic nodes that sets the feedback gains of a nonlinear mass, spring and damper (Ling et al., 2008).
/// The cost is the integral of 500 x² + x'² over five seconds.
/// </summary>
/// <param name="stepsInSample">Runge-Kutta steps between samples. With fewer than ten, swarms find controllers that live on the integration error.</param>
internal sealed class NeuralController(int stepsInSample = 10) : LaneProblem(Weights())
{
    public const double Unstable = 1e6;
    private const int Nodes = 4,
        Samples = 500;
    private const double SampleTime = 0.01,
        Start = 22 * Math.PI / 45;

    // The input's gain vanishes at a speed of 3.44, and beyond it the loop is too stiff for any fixed step.
    private const double MostSpeed = 4,
        MostPosition = 10;

    public static Builtin Builtin { get; } =
        new(
            "neural-controller",
            "The weights of a network that brings a nonlinear spring to rest",
            [],
            _ => new NeuralController()
        );

    internal override void Evaluate(in PointBlock block) =>
        block.Values[0] = Simulate(block.Points, block.Count, response: null);

    public override JsonObject Describe(ReadOnlySpan<double> point)
    {
        List<(double Position, double Speed)> response = [];
        var cost = Simulate(Array.ConvertAll(point.ToArray(), All), lanes: 1, response).ToScalar();
        var shown = response.Index().Where(sample => sample.Index % 5 == 0).ToList();
        JsonArray Series(Func<(int Index, (double Position, double Speed) Item), double> of) =>
            [.. shown.Select(sample => JsonValue.Create(Math.Round(of(sample), 6)))];
        return new()
        {
            ["stable"] = cost < Unstable,
            ["time"] = Series(sample => sample.Index * SampleTime),
            ["position"] = Series(sample => sample.Item.Position),
            ["speed"] = Series(sample => sample.Item.Speed),
        };
    }

    public override IReadOnlyList<Picture> Pictures(ReadOnlySpan<double> point)
    {
        List<(double Position, double Speed)> response = [];
        Simulate(Array.ConvertAll(point.ToArray(), All), lanes: 1, response);
        double[] times = [.. response.Select((_, sample) => sample * SampleTime)];
        return
        [
            new(
                "Controlled response",
                "time (s)",
                "position and speed",
                [
                    new("position", Mark.Line, times, [.. response.Select(state => state.Position)]),
                    new("speed", Mark.Line, times, [.. response.Select(state => state.Speed)]),
                ]
            ),
        ];
    }

    private static IEnumerable<Variable> Weights() =>
        [
            .. from layer in (string[])["a", "b", "bias", "w1_", "w2_"]
            from node in Enumerable.Range(1, Nodes)
            select Variable.Continuous($"{layer}{node}", -1, 1),
            Variable.Continuous("c1", -1, 1),
            Variable.Continuous("c2", -1, 1),
            Variable.Continuous("gain", -200, 200),
        ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Lanes Acceleration(ReadOnlySpan<Lanes> weights, in Lanes x, in Lanes v)
    {
        Lanes first = -weights[5 * Nodes],
            second = -weights[(5 * Nodes) + 1];
        for (var node = 0; node < Nodes; node++)
        {
            var hidden =
                Lanes.One
                / (Lanes.One + Exp(weights[(2 * Nodes) + node] - Fma(weights[node], x, weights[Nodes + node] * v)));
            first = Fma(weights[(3 * Nodes) + node], hidden, first);
            second = Fma(weights[(4 * Nodes) + node], hidden, second);
        }

        var input = weights[(5 * Nodes) + 2] * Fma(first, x, second * v);
        return ((All(1.5387) - (v * v * 0.13)) * input) - (x * 1.27) - (x * x * x * 0.1) - (v * 0.1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Step(ReadOnlySpan<Lanes> weights, ref Lanes x, ref Lanes v, double h)
    {
        var a1 = Acceleration(weights, x, v);
        var v2 = v + (a1 * (h / 2));
        var a2 = Acceleration(weights, x + (v * (h / 2)), v2);
        var v3 = v + (a2 * (h / 2));
        var a3 = Acceleration(weights, x + (v2 * (h / 2)), v3);
        var v4 = v + (a3 * h);
        var a4 = Acceleration(weights, x + (v3 * h), v4);
        x += (v + ((v2 + v3) * 2) + v4) * (h / 6);
        v += (a1 + ((a2 + a3) * 2) + a4) * (h / 6);
    }

    private Lanes Simulate(ReadOnlySpan<Lanes> weights, int lanes, List<(double, double)>? response)
    {
        Lanes x = All(Start),
            v = Lanes.Zero,
            cost = Lanes.Zero,
            before = All(500 * Start * Start);
        var running = LaneSet.First(lanes);
        response?.Add((Start, 0));
        for (var sample = 0; sample < Samples && !new LaneSet(running).IsEmpty; sample++)
        {
            for (var step = 0; step < stepsInSample; step++)
            {
                Step(weights, ref x, ref v, SampleTime / stepsInSample);
                var holds =
                    Vector512.LessThan(Vector512.Abs(x), All(MostPosition))
                    & Vector512.LessThan(Vector512.Abs(v), All(MostSpeed));
                cost = Select(Vector512.AndNot(running, holds), All(Unstable), cost);
                running &= holds;

                // A lane that has ended rests at zero, where its arithmetic stays cheap.
                (x, v) = (x & running, v & running);
            }

            var integrand = (x * x * 500) + (v * v);
            cost += running & ((before + integrand) * (SampleTime / 2));
            if (running.AsInt64()[0] != 0)
                response?.Add((x[0], v[0]));
            (before, running) = (integrand, running & Vector512.GreaterThanOrEqual(integrand, All(1e-6)));
        }

        return cost;
    }
}
