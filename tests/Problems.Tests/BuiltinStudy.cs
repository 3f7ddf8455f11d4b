using System.Runtime.Intrinsics;
using System.Text;
using Dunlin.Engine;

namespace Dunlin.Problems.Tests;

/// <summary>Reads and evaluates problems as a study does.</summary>
internal static class BuiltinStudy
{
    public static Problem Read(string name, string options = "", params (string Name, string Text)[] files) =>
        Builtins
            .All.Single(builtin => builtin.Name == name)
            .Read(
                StudyValue.Parse(
                    $"builtin: {name}\n{options}",
                    files: StudyFiles.InMemory(
                        files.ToDictionary(file => file.Name, file => Encoding.UTF8.GetBytes(file.Text))
                    )
                )
            );

    public static double At(this Problem problem, params double[] point) => problem.Evaluate(point).Values[0];

    public static double[][] RandomPoints(this Problem problem, int count)
    {
        var random = new RandomStream(1);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                    problem.Variables.Select(variable => random.Uniform(variable.Min, variable.Max)).ToArray()
                ),
        ];
    }

    public static void AssertLanesEqualSinglePoints(this Problem problem)
    {
        var points = problem.RandomPoints(Lanes.Count);
        var values = new Lanes[1];
        Lanes[] block =
        [
            .. problem.Variables.Select((_, index) => Vector512.Create([.. points.Select(point => point[index])])),
        ];
        problem.Evaluate(new PointBlock(block, values, [], new string?[Lanes.Count], noiseKey: 0));
        Assert.Equal(points.Select(problem.At), points.Select((_, lane) => values[0][lane]));
    }
}
