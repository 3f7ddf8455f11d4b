using System.Text.Json.Nodes;
using Dunlin.Engine;

namespace Dunlin.Problems.Tests;

public class WorkflowTests
{
    private const string Dax = """
        <adag xmlns="http://pegasus.isi.edu/schema/DAX">
          <job id="D" runtime="88"><uses file="bd" link="input" size="1"/><uses file="cd" link="input" size="1"/></job>
          <job id="A" runtime="880"><uses file="ab" link="output" size="104857600"/><uses file="ac" link="output" size="209715200"/></job>
          <job id="B" runtime="880"><uses file="ab" link="input"/><uses file="bd" link="output" size="104857600"/></job>
          <job id="C"><profile namespace="pegasus" key="runtime">440</profile><uses name="ac" link="input"/><uses name="cd" link="output" size="419430400"/></job>
          <child ref="B"><parent ref="A"/></child>
          <child ref="C"><parent ref="A"/></child>
          <child ref="D"><parent ref="B"/><parent ref="C"/></child>
        </adag>
        """;

    private const string WfFormat = """
        {"workflow": {"specification": {"tasks": [
          {"id": "A", "children": ["B"], "outputFiles": ["ab"]},
          {"id": "B", "parents": ["A"], "inputFiles": ["ab"]}],
          "files": [{"id": "ab", "sizeInBytes": 20971520}]},
          "execution": {"tasks": [{"id": "A", "runtimeInSeconds": 88}, {"id": "B", "runtimeInSeconds": 8.8}]}}}
        """;

    [Fact]
    public void A_schedule_equals_the_one_worked_out_by_hand()
    {
        var timetable = Read(Dax).Schedule([10.2, 10.9, 6.5, 10]);
        Assert.Equal(
            [(97, 1107), (1107, 2107), (1107, 2752), (2752, 2852)],
            timetable.Tasks.Select(run => ((int)Math.Round(run.Start), (int)Math.Round(run.End)))
        );
        Assert.Equal(1.48, timetable.Cost);
        Assert.Equal(97 + 100 + 1 + 20, Read(WfFormat).Schedule([5, 4]).Makespan, 1e-9);
    }

    [SkippableTheory]
    [InlineData("Montage_25.xml", new[] { 6825.98, 0.12, 355.81, 1, 152.25, 9 })]
    [InlineData("CyberShake_30.xml", new[] { 22_567.20, 0.42, 961.24, 1, 822.36, 14 })]
    [InlineData("Epigenomics_24.xml", new[] { 523_646.89, 8.76, 20_233.53, 6, 6456.80, 9 })]
    [InlineData("Inspiral_30.xml", new[] { 195_601.34, 3.30, 7616.40, 3, 1614.26, 7 })]
    [InlineData("srasearch-chameleon-10a-001.json", new[] { 206_820.02, 3.48, 8047.89, 3, 1325.14, 11 })]
    [InlineData("epigenomics-chameleon-hep-1seq-100k-001.json", new[] { 16_031.07, 0.30, 709.85, 1, 220.72, 9 })]
    public void Real_workflows_have_the_reference_baselines_and_no_search_ends_worse(string file, double[] expected)
    {
        var problem = Read(
            File.ReadAllText(Repository.Outside($"workflows/{file}")),
            FormattableString.Invariant($"deadline: {2 * expected[4]}")
        );
        var best = new Search(problem, Algorithm.Named("random"), new() { Stop = new() { Evaluations = 50 } })
            .Run()
            .Best!;
        var baselines = problem.Describe([.. best.Point])["baselines"]!.AsArray().OfType<JsonObject>().ToList();
        Assert.Equal(
            expected,
            baselines.SelectMany(baseline =>
                new[] { Math.Round((double)baseline["makespan"]!, 2), (double)baseline["cost"]! }
            )
        );
        Assert.True(best.IsFeasible);
        Assert.InRange(
            best.Value,
            0,
            baselines.Where(baseline => (bool)baseline["onTime"]!).Min(baseline => (double)baseline["cost"]!)
        );
    }

    [Fact]
    public void Your_own_machines_and_terms_set_the_bill()
    {
        var problem = BuiltinStudy.Read(
            "workflow",
            "graph: g\ndeadline: 1h\nmachines: m.csv\nperiod: 60\nboot: 0\ndegradation: 0",
            ("g", WfFormat),
            ("m.csv", "Name;Price;Capacity\nbig;0,5;2\nsmall;0,1;1\n")
        );
        Assert.Equal((0.4, 1), (problem.At(0, 0), problem.At(1, 1)));
    }

    [Theory]
    [InlineData(
        Dax,
        "<child ref=\"B\"><parent ref=\"A\"/>",
        "<child ref=\"B\"><parent ref=\"D\"/>",
        "graph:2: these tasks form a cycle: 'D' waits for 'B' waits for 'D'"
    )]
    [InlineData(Dax, "<parent ref=\"C\"/>", "<parent ref=\"E\"/>", "graph:8: there is no task 'E'")]
    [InlineData(Dax, "id=\"B\"", "id=\"A\"", "graph:4: the task id 'A'")]
    [InlineData(Dax, "runtime=\"88\"", "", "graph:2: the task 'D' has no 'runtime'")]
    [InlineData(Dax, "</adag>", "", "the XML is damaged")]
    [InlineData(Dax, "<adag", "<!DOCTYPE adag [<!ENTITY e \"text\">]><adag", "graph:1: a DOCTYPE is not allowed")]
    [InlineData(WfFormat, "\"parents\": [\"A\"]", "\"parents\": [\"Z\"]", "graph:3: there is no task 'Z'")]
    [InlineData(WfFormat, "8.8", "-1", "graph:5: 'runtimeInSeconds' must be")]
    [InlineData(WfFormat, "specification", "jobs", "WfFormat 1.5 has 'specification'")]
    public void A_damaged_workflow_gets_its_line_and_the_cause(
        string text,
        string part,
        string damage,
        string message
    ) => Assert.Contains(message, Assert.Throws<InputException>(() => Read(text.Replace(part, damage))).Message);

    private static WorkflowProblem Read(string text, string options = "deadline: 3000") =>
        (WorkflowProblem)BuiltinStudy.Read("workflow", $"graph: graph\n{options}", ("graph", text));
}
