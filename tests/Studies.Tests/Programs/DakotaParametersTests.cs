using System.Text.Json.Nodes;
using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

public class DakotaParametersTests
{
    private const string OneVariable = "variables: {x: [0, 1]}";

    private static readonly double[] PointOfEveryKind = [1.5, 1, 4, 1.25, -7, -0.375];

    [Theory]
    [InlineData("standard")]
    [InlineData("aprepro")]
    public void Every_kind_of_variable_is_written_as_Dakota_writes_it(string format) =>
        Assert.Equal(DakotaRecords.Parameters(format), Written(PointOfEveryKind, EveryKind(format)));

    [Theory]
    [InlineData("one-objective")]
    [InlineData("two-objectives", "objectives: [{goal: minimize}, {goal: maximize}]")]
    [InlineData("calibration", "dakota: {calibration-terms: 3}")]
    [InlineData("named-terms", "dakota: {calibration-terms: [early, late]}", "constraints: [drift]")]
    [InlineData("named-terms", "dakota: {calibration-terms: [early, late]}", "outputs: [drift]")]
    [InlineData(
        "bounds",
        "outputs: [nln_ineq_con_1, nln_eq_con_1]",
        "constraints: [0 <= nln_ineq_con_1 <= 5, nln_eq_con_1 = 3]"
    )]
    public void The_functions_have_Dakotas_labels(string record, params string[] keys) =>
        Assert.Equal(DakotaRecords.Parameters(record), Written([0.5], [OneVariable, .. keys]));

    [Fact]
    public void Text_of_any_length_is_written_as_Dakota_writes_it() =>
        Assert.Equal(
            DakotaRecords.Parameters("text"),
            Written(
                [0, 0],
                "variables: {short: {choices: [a, b]}, long: {choices: [a_label_that_is_longer_than_its_field, cast iron]}}"
            )
        );

    [Fact]
    public void Unlike_Dakota_it_writes_17_digits_where_16_do_not_read_back() =>
        Assert.Equal(
            DakotaRecords.Parameters("digits").Replace(" 3.000000000000000e-01", "3.0000000000000004e-01"),
            Written([0.1 + 0.2], OneVariable)
        );

    [Fact]
    public void Unlike_Dakota_it_leaves_the_drivers_arguments_out_of_a_components_tag() =>
        Assert.Equal(
            DakotaRecords.Parameters("arguments").Replace("AC_1:sh driver", "AC_1:sh"),
            WrittenFor("sh, driver", [0.5], [OneVariable, "dakota: {analysis-components: coarse}"])
        );

    // Dakota 6.16 has no JSON format, so there is no record of it.
    [Fact]
    public void Json_holds_the_same_entries()
    {
        const string Expected = """
            {
              "variables": [
                {"label": "width", "value": 1.25},
                {"label": "angle_of_the_leading_edge", "value": -0.375},
                {"label": "ribs", "value": -7},
                {"label": "bolts", "value": 4},
                {"label": "material", "value": "steel"},
                {"label": "gauge", "value": 1.5},
                {"label": "gravity", "value": 9.81},
                {"label": "tiny", "value": -2.5e-120},
                {"label": "cells", "value": 12}
              ],
              "responses": [
                {"label": "mass", "active_set": 1},
                {"label": "stress", "active_set": 1},
                {"label": "sag", "active_set": 1}
              ],
              "derivative_variables": [1, 2],
              "analysis_components": [
                {"driver": "driver", "component": "mesh.dat"},
                {"driver": "driver", "component": "two words"}
              ],
              "eval_id": "1",
              "metadata": []
            }
            """;
        var text = Written(PointOfEveryKind, EveryKind("json"));
        var written = JsonNode.Parse(text)!;
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(Expected), written), text);

        // Python takes a number without a point or an exponent for an int.
        Assert.Equal("-7", written["variables"]![2]!["value"]!.ToJsonString());
    }

    [Theory]
    [InlineData("calibration-terms: []", "names no residual")]
    [InlineData("calibration-terms: 0", "a whole number from 1")]
    [InlineData("parameters-file: results.out", "have the same name")]
    [InlineData("results-file: ../results.out", "without a folder")]
    [InlineData("parameters-file: ..", "without a folder")]
    [InlineData("analysis-components: [\"a\\nb\"]", "text of one line")]
    public void A_mistake_in_the_options_is_refused(string option, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<InputException>(() => Written([0.5], OneVariable, $"dakota: {{{option}}}")).Message
        );

    private static string[] EveryKind(string format) =>
        [
            "variables:",
            "  gauge: {choices: [0.5, 1.5, 2.5]}",
            "  material: {choices: [aluminium, steel]}",
            "  bolts: {choices: [2, 4, 8]}",
            "  width: [0, 2]",
            "  ribs: {min: -9, max: 9, step: 1}",
            "  angle_of_the_leading_edge: [-1, 1]",
            "constants: {cells: 12, gravity: 9.81, tiny: -2.5e-120}",
            "objectives: [{name: mass}]",
            "constraints: [stress, sag]",
            $"dakota: {{format: {format}, analysis-components: [mesh.dat, two words]}}",
        ];

    private static string Written(double[] point, params string[] keys) => WrittenFor("driver", point, keys);

    private static string WrittenFor(string command, double[] point, string[] keys)
    {
        var study = StudyText.Read($"problem:\n  command: [{command}]\n  mode: dakota\n  {string.Join("\n  ", keys)}");
        return ((ProgramProblem)study.Pairings[0].Problem).Call.Dakota!.Parameters.Write(point, id: 1);
    }
}
