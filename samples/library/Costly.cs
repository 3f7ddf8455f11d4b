using Dunlin.Engine;

static class Costly
{
    public static void Run(Variable[] variables)
    {
        var thrifty = Search.Minimize(
            p => 100 * Math.Pow(p[1] - p[0] * p[0], 2) + Math.Pow(1 - p[0], 2),
            variables,
            Algorithm.Named("model-based"),
            new()
            {
                Stop = new() { Evaluations = 60 },
                Parallel = 1,
            }
        );
        Console.WriteLine($"{thrifty.Point[0]:F3}, {thrifty.Point[1]:F3}"); // 1.000, 1.000
    }
}
