using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Dunlin.Cli.Tests;

public partial class ArchitectureTests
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

    [Theory]
    [InlineData("Engine")]
    [InlineData("Problems")]
    public void Nothing_that_decides_a_result_depends_on_the_platform(string project) =>
        Assert.DoesNotContain(Code(project), line => PlatformMathematics().IsMatch(line));

    [Fact]
    public void The_engine_has_no_clock_thread_or_file() =>
        Assert.DoesNotContain(Code("Engine"), line => Surroundings().IsMatch(line));

    private static IEnumerable<string> Included(string project, string kind) =>
        XDocument
            .Load(Repository.PathOf($"src/{project}/{project}.csproj"))
            .Descendants(kind)
            .Select(item => item.Attribute("Include")!.Value);

    private static List<string> Code(string project) =>
        [
            .. Directory
                .GetDirectories(Repository.PathOf($"src/{project}"))
                .Where(folder => Path.GetFileName(folder) is not ("bin" or "obj"))
                .SelectMany(folder => Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories))
                .SelectMany(File.ReadLines)
                .Where(line => !line.TrimStart().StartsWith("//", StringComparison.Ordinal)),
        ];

    [GeneratedRegex(
        @"\b(Math|MathF|double|Vector512|Complex)\.(A?(sin|cos|tan)h?|Sinh?|Cosh?|Tanh?|SinCos|Atan2|Exp|Log(2|10)?|Pow|Cbrt|Hypot|Sum|Dot|Lerp)\(|Estimate\(|new Random\(|Random\.Shared"
    )]
    private static partial Regex PlatformMathematics();

    [GeneratedRegex(@"\b(DateTime|Stopwatch|Thread|Task|Parallel|File|Console|Environment)\.")]
    private static partial Regex Surroundings();
}
