namespace Dunlin.Node.Tests;

public class StudyLibraryTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(3600, 0)]
    public async Task Past_its_bytes_it_drops_the_studies_that_are_not_in_use(int useSeconds, int fetches)
    {
        var (study, fetched) = (Studies.Read("problem: {builtin: sphere}"), 0);
        var library = new StudyLibrary(_ =>
        {
            fetched++;
            return Task.FromResult(study);
        })
        {
            MostBytes = 1,
            UseTime = TimeSpan.FromSeconds(useSeconds),
        };
        library.Add("old", study);
        library.Add("new", study);
        await library.GetAsync("new");
        await library.GetAsync("old");
        Assert.Equal(fetches, fetched);
    }
}
