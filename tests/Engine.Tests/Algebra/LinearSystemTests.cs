namespace Dunlin.Engine.Tests;

public class LinearSystemTests
{
    [Fact]
    public void It_pivots_and_solves_for_each_right_hand_side()
    {
        double[][] rows =
        [
            [0, 2, 1, 7, 1],
            [1, 1, 0, 3, -1],
            [4, 0, 2, 10, -2],
        ];
        Assert.True(LinearSystem.Solve(rows));
        Assert.Equal([1, -1, 2, 0, 3, 1], rows.SelectMany(row => row[3..]));
    }

    [Fact]
    public void It_says_when_there_is_no_finite_solution()
    {
        Assert.False(
            LinearSystem.Solve([
                [1, 2, 1],
                [2, 4, 1],
            ])
        );
        Assert.False(
            LinearSystem.Solve([
                [1e-300, 1e300],
            ])
        );
    }
}
