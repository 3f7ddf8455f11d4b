using Dunlin.Engine;

static class AskAndTell
{
    public static void Run()
    {
        static Search Begin() =>
            Search.Over(
                [Variable.Continuous("celsius", 20, 90), Variable.Integer("minutes", 1, 60)],
                [new Objective("yield", Goal.Maximize)],
                options: new()
                {
                    Stop = new() { Evaluations = 1000 },
                    Seed = 7,
                }
            );

        var search = Begin();
        while (!search.IsFinished)
        {
            var points = search.Ask();
            byte[] saved = search.Save(); // Store it, and the process may end while the points are out.
            double[] yields = [.. points.Select(Measure)];

            search = Begin();
            search.Restore(saved);
            search.Tell(yields);
        }

        Console.WriteLine(search.Result.Best); // 95 at (65, 24)
    }

    // Stands in for a laboratory or a queue of simulations.
    private static double Measure(double[] point) => 95 - Math.Abs(point[0] - 65) - Math.Abs(point[1] - 24);
}
