using System.Text;
using Dunlin.Engine;

namespace Dunlin.Studies.Tests;

public class ExportTests
{
    private static readonly Study Study = StudyReader.Read(
        new(
            "study.yaml",
            """
            trials: 2
            problem: {name: '=a|b', builtin: sphere, dimension: 3}
            algorithms: [{use: spso, name: '[x]_50% \input{y}'}, {use: hpsom, name: <b>}]
            """,
            new Dictionary<string, byte[]>()
        )
    );

    private static readonly StudyResults Results = new(
        Study,
        "finished",
        [
            [Trial(1, 12, new(3, 9), new(10, -1)), Trial(2, 11, new(8, 5), new(11, -3))],
            [Trial(1, 12, new Milestone(1, 2e-7)), Trial(2, 12, new Milestone(2, 4e-7))],
        ]
    );

    [Fact]
    public void The_history_has_every_milestone() =>
        Assert.Equal(
            [
                "problem,algorithm,trial,evaluations,value",
                @"'=a|b,[x]_50% \input{y},1,3,9",
                @"'=a|b,[x]_50% \input{y},1,10,-1",
            ],
            Lines(ConvergenceTables.WriteHistory)[..3]
        );

    [Fact]
    public void Every_run_for_iohanalyzer_has_the_same_counts_and_no_value_before_its_time()
    {
        var lines = Lines(ConvergenceTables.WriteIoh);
        Assert.Equal("evaluations,value,function,algorithm,dimension,run", lines[0]);
        Assert.Equal("8,2E-07,'=a|b,<b>,3,1", lines[7]);
        Assert.Equal(
            ["8,9", "10,-1", "12,-1", "8,5", "10,5", "12,-3"],
            lines[1..7].Select(line => string.Join(',', line.Split(',')[..2]))
        );
        Assert.Equal(13, lines.Length);
    }

    [Fact]
    public void Markdown_keeps_names_as_text() =>
        Assert.Equal(
            [
                @"| =a\|b | \[x\]\_50\% \\input\{y\} | 2/2 | -3 | -2 | **-2** | 1.41 | 1 |  |",
                @"| =a\|b | \<b\> | 2/2 | 2e-07 | 3e-07 | 3e-07 | 1.41e-07 | 2 | 0.33 |",
            ],
            Lines(ComparisonTable.WriteMarkdown)[2..]
        );

    [Fact]
    public void Latex_keeps_names_as_text()
    {
        var lines = Lines(ComparisonTable.WriteLatex);
        Assert.Equal(
            @"=a\textbar{}b & {[}x{]}\_50\% \textbackslash{}input\{y\} & 2/2 & $-3$ & $-2$ & {\boldmath$-2$} & $1.41$ & $1$ &  \\",
            lines[4]
        );
        Assert.StartsWith(@"=a\textbar{}b & \textless{}b\textgreater{} & 2/2 & $2 \times 10^{-7}$ &", lines[5]);
    }

    private static FinishedTrial Trial(int trial, long evaluations, params Milestone[] history) =>
        new(
            trial,
            new()
            {
                Best = new([0, 0, 0], [history[^1].Value], [], true),
                Evaluations = evaluations,
                Iterations = 1,
                Stopped = StopReason.Evaluations,
                History = history,
            },
            ""
        );

    private static string[] Lines(Action<StudyResults, Stream> write)
    {
        using var stream = new MemoryStream();
        write(Results, stream);
        return Encoding.UTF8.GetString(stream.ToArray()).Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
