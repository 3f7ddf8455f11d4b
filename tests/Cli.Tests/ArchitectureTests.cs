using System.Xml.Linq;

namespace Dunlin.Cli.Tests;

public class ArchitectureTests
{
    [Fact]
    public void References_run_one_way()
    {
        var references = Directory
            .GetDirectories(Repository.PathOf("src"))
            .Select(Path.GetFileName)
            .Order()
            .Select(project =>
                $"{project}: {string.Join(' ', Included(project!, "ProjectReference").Select(Path.GetFileNameWithoutExtension).Order())}"
            );
        Assert.Equal(
            [
                "Cli: Seed",
                "Engine: ",
                "Messages: ",
                "Node: Messages Studies",
                "Problems: Engine",
                "Seed: Node",
                "Studies: Problems",
            ],
            references
        );
        Assert.All(["Engine", "Problems", "Studies"], project =>
            Assert.DoesNotContain(Included(project, "PackageReference"), package =>
                package.StartsWith("Akka", StringComparison.Ordinal)
            )
        );
    }

    private static IEnumerable<string> Included(string project, string kind) =>
        XDocument
            .Load(Repository.PathOf($"src/{project}/{project}.csproj"))
            .Descendants(kind)
            .Select(item => item.Attribute("Include")!.Value);
}
