using Dunlin.Engine;

namespace Dunlin.Studies.Tests;

public class PictureTests
{
    [Theory]
    [InlineData("dispatch.yaml", "Generator loading")]
    [InlineData("grid/new-england.yaml", "Widest rotor swings in contingency 2")]
    [InlineData("grid/volt-var.yaml", "Voltage profile")]
    [InlineData("dispensing/study.yaml", "Predicted against measured")]
    [InlineData("workflow/study.yaml", "Schedule")]
    [InlineData("fit/study.yaml", "Data and fitted curve")]
    public void A_model_describes_its_picture(string example, string title)
    {
        var problem = StudyReader.Load(Repository.PathOf($"examples/{example}")).Pairings[0].Problem;
        var pictures = problem.Pictures([
            .. new Search(problem, Algorithm.Named("auto"), new() { Stop = new() { Evaluations = 50 } })
                .Run()
                .Best!.Point,
        ]);
        Assert.Contains(title, pictures.Select(picture => picture.Title));
        Assert.All(pictures.SelectMany(picture => picture.Series), series =>
        {
            Assert.NotEmpty(series.X);
            Assert.Equal(series.X.Count, series.Y.Count(double.IsFinite));
        });
    }
}
