using Dunlin.Engine;

static class Constrained
{
    public static void Run()
    {
        var search = Search.Over(
            [Variable.Continuous("radius", 1, 10), Variable.Continuous("height", 1, 20)],
            constraints: [new Constraint("holds 330 ml")]
        );
        var result = search.Run(p => new Outcome(
            values: [2 * Math.PI * p[0] * (p[0] + p[1])],
            constraints: [330 - Math.PI * p[0] * p[0] * p[1]]
        ));
        Console.WriteLine($"{result.Best?.Value:F2} after {result.Evaluations}"); // 264.36 after 50000
    }
}
